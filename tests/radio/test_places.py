from coordination.radio.geography import shipped
from coordination.radio.places import places


def test_places_come_largest_first():
    assert [place.name for place in places()[:2]] == ["Riga", "Tallinn"]


def test_the_twin_towns_stand_on_either_side_of_the_border():
    named = {place.name: place for place in places()}

    for name, country in [("Valka", "LVA"), ("Valga", "EST")]:
        town = named[name]
        assert town.country == shipped().country_at(town.latitude, town.longitude) == country
