"""The notebooks' sliders. Each explorer is a list of controls and a function that draws."""
