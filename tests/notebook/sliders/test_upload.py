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


def test_dropped_rows_and_a_delimiter():
    boxes, caption = upload("name¬km\nAll¬99\nA¬2\nB¬3\nC¬5\nD¬11\n")
    assert "--delimiter" in caption.value
    boxes["delimiter"].value, boxes["drop_rows"].value = "¬", "2"
    assert "4 agents" in caption.value and "A¬2" in caption.value
    for name, value, cause in (("drop_rows", "9", "the last row is 6"), ("header", "x", "header")):
        boxes[name].value = value
        assert "Nothing to draw" in caption.value and cause in caption.value
