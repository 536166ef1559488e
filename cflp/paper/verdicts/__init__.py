"""How a verdict on a claim is reached, worded and recorded, and which labels Coq allows it."""
