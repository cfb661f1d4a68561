"""The Folium map, with a backdrop that needs no network."""
