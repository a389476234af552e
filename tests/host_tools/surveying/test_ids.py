from sunhelm_host.sites.site import make_site
from sunhelm_host.surveying.ids import id_notes, row_ids

AWKWARD = ["A-1", "A 1", "a.1", "all", "Field", "東1", "西1", "東", "#", "x" * 40, "x" * 39, "-7"]


def test_a_row_is_called_by_its_name_as_nearly_as_a_topic_allows():
    ids = row_ids(["R01", "Peña 2", "#3 (east)"])
    assert list(ids.values()) == ["R01", "Pena-2", "3-east"]
    assert id_notes(ids)[0].endswith("MQTT Peña 2 is Pena-2; #3 (east) is 3-east")


def test_every_id_is_one_that_the_firmware_takes_and_no_other_row_has():
    ids = row_ids(AWKWARD)
    assert ids["A-1"] == "A-1" and ids == row_ids(AWKWARD[::-1])
    assert len({each.lower() for each in ids.values()} - {"field"}) == len(AWKWARD)
    for each in ids.values():
        assert make_site("", {"mqtt.id": each}).settings.mqtt.id == each and each[0] != "-"
