from datetime import datetime

from cflp.notebook.sliders.upload import your_data

TOWNS = "lon,lat,people\n10,70,500\n11,70,300\n10,70.6,400\n9,NA,7\n"


def upload(text):
    panel, _, caption = your_data.widget().children
    boxes = dict(zip((c.name for c in your_data.controls), panel.children, strict=True))
    assert "synthetic example" in caption.value
    file = {"name": "a.csv", "type": "", "size": 0, "last_modified": datetime.now()}
    boxes["file"].set_trait("value", (file | {"content": memoryview(text.encode())},))
    return boxes, caption


def test_an_empty_upload_is_not_the_example():
    assert "the file is empty" in upload("")[1].value


def test_capacities_follow_a_small_file():
    boxes, caption = upload("km\n2\n3\n5\n11\n12\n22\n")
    assert "6 agents" in caption.value and (boxes["k1"].value, boxes["k1"].max) == (1, 4)


def test_weights_degrees_and_bad_rows():
    boxes, caption = upload(TOWNS)
    for name, value in {"second": "lat", "weights": "people", "column": "lon"}.items():
        boxes[name].value = value
    assert "row 5" in caption.value and "Nothing to draw" in caption.value
    boxes["units"].value, boxes["bad"].value = "degrees", "leave out"
    assert "1,200 agents" in caption.value and " km" in caption.value
    assert (boxes["k1"].value, boxes["k2"].value, boxes["k1"].max) == (300, 200, 1198)
