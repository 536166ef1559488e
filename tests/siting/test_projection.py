import literal
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import cflp

ICELAND = literal.ROOT.parent / "shared" / "data" / "iceland_stations.csv"
NORTH = [(10, 70), (11, 70), (10, 70.6), (8, 69), (10, 68.5), (12, 72), (7, 71)]


def geodesic(site, points):
    return np.array([Geod(ellps="WGS84").inv(*site, *point)[2] / 1000 for point in points])


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def test_a_degree_of_longitude_is_short_in_the_north():
    assert cflp.place(NORTH, [2]).served[:3] == (0, None, 0)
    placement = cflp.place(NORTH, [2], lonlat=True)
    assert placement.served[:3] == (0, 0, None)
    assert geodesic(placement.facilities[0], [(10, 70)]) < 1
    assert placement.distortion < 0.001 and "too large" not in str(placement)


@pytest.mark.parametrize("wrap", [lambda x: (x + 180) % 360 - 180, lambda x: x % 360])
def test_the_180th_meridian_is_like_any_other(wrap):
    here = cflp.place(NORTH, [2, 2], lonlat=True)
    there = cflp.place([(wrap(x + 170.5), y) for x, y in NORTH], [2, 2], lonlat=True)
    assert there.served == here.served and there.welfare == pytest.approx(here.welfare)
    assert there.facilities[0] == pytest.approx(np.add(here.facilities[0], (-189.5, 0)))


def test_names_put_latitude_in_its_place():
    data = table("Breitengrad,Längengrad", [row[::-1] for row in NORTH])
    swapped, usual = (
        cflp.place(data, [2], column=[1, 2], lonlat=True),
        cflp.place(NORTH, [2], lonlat=True),
    )
    assert (swapped.facilities[0][::-1], swapped.served) == (usual.facilities[0], usual.served)


@pytest.mark.parametrize(
    "header",
    [
        "Y,X",
        "POINT_Y,POINT_X",
        "ycoord,xcoord",
        "GeoY,GeoX",
        "Northing,Easting",
        "N,E",
        "위도,경도",
    ],
)
def test_north_before_east_is_put_in_its_place(header):
    rows = (literal.ROOT / "tests/siting/inputs/y_before_x.csv").read_text().split("\n", 1)[1]
    placement = cflp.place(f"name,{header}\n{rows}".encode(), [2], column=[2, 3], lonlat=True)
    assert placement.served == (0, 0, None, None, None) and "up to 50.2" in str(placement)
    assert f"The longitude is {header.split(',')[1]!r}." in str(placement)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("X,Y", NORTH),
        ("first,second", NORTH),
        ("city,index", NORTH),
        ("lon_y,lat_x", NORTH),
        ("Y,X", [(139.7, 35.7), (135.5, 34.7), (141.3, 43.1)]),  # Surveyors' axes, in Japan.
    ],
)
def test_otherwise_the_first_column_is_the_longitude(header, rows):
    placement = cflp.place(table(header, rows), [2], column=[1, 2], lonlat=True)
    assert placement.longitude == header.split(",")[0]
    assert "The longitude is 'x'." in str(cflp.place(rows, [2], lonlat=True))


def test_weights_give_the_map_of_the_expanded_rows():
    weights, options = [3, 1, 0, 4, 2, 5, 1], {"lonlat": True, "percentiles": [[0.2, 0.9]] * 2}
    weighted = cflp.place(NORTH, [5, 4], weights=weights, **options).to_dict()
    plain = cflp.place(np.repeat(NORTH, weights, axis=0), [5, 4], **options).to_dict()
    assert {name for name in plain if plain[name] != weighted[name]} == {"rows", "weights", "notes"}


def test_a_large_area_gets_its_distortion():
    placement = cflp.place([(-60, 0), (0, 0), (60, 0)], [1], lonlat=True)
    # On a sphere, the map stretches by c / sin c at an angle c from its centre.
    assert placement.distortion == pytest.approx(np.pi / 3 / np.sin(np.pi / 3) - 1, abs=0.005)
    assert f"up to {placement.distortion:.1%} too long" in str(placement)


@pytest.mark.parametrize(
    "points", [[(0, 90), (0, -90), (5, 0)], [(0, 0), (180, 0), (0, 0)], [(3, 4)] * 3]
)
def test_poles_antipodes_and_one_spot(points):
    placement = cflp.place(points, [2], lonlat=True)
    assert np.isfinite([*placement.facilities[0], placement.welfare, placement.distortion]).all()


@pytest.mark.parametrize(
    ("points", "options", "cause"),
    [
        ([*NORTH, (-999, -999)], {}, "row 8 has longitude -999.*--skip-bad"),
        ([(37.7, -122.4), (37.8, -122.5)], {}, "longitude first"),
        ([1, 2, 3], {}, "two columns"),
        (NORTH, {"range": (0, 90)}, "--range"),
    ],
)
def test_what_is_not_degrees_is_refused(points, options, cause):
    with pytest.raises(ValueError, match=cause):
        cflp.place(points, [1], lonlat=True, **options)


@pytest.mark.parametrize(
    ("header", "noted"),
    [
        ("INTPTLONG,INTPTLAT", True),
        ("Längengrad,Breitengrad", True),
        ("decimalLongitude,decimalLatitude", True),
        ("population,relative", False),
        ("x,y", False),
    ],
)
def test_flat_degrees_get_a_note(header, noted):
    assert ("--lonlat" in str(cflp.place(table(header, NORTH), [2], column=[1, 2]))) is noted


@pytest.mark.skipif(
    not ICELAND.exists(), reason="the publishers' files are not beside the checkout"
)
def test_iceland_against_geodesics(tmp_path):
    placement = cflp.place(ICELAND, [60], column=["longitude", "latitude"], lonlat=True)
    placement.write_assignments(tmp_path / "out.csv")
    out = pd.read_csv(tmp_path / "out.csv")
    true = geodesic(placement.facilities[0], out[["longitude", "latitude"]].to_numpy())
    served = np.flatnonzero(out["facility"] == 1)
    assert set(served) == set(np.argsort(true, kind="stable")[:60])
    assert out["distance"][served].tolist() == pytest.approx(true[served], rel=1e-4)


def test_swapped_columns_are_not_mended_by_leaving_rows_out():
    with pytest.raises(ValueError, match="other way round"):
        cflp.place([(37, -122), (38, -89), (36, -88), (37, -80)], [2], lonlat=True, skip_bad=True)
