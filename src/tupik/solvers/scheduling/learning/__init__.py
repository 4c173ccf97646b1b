"""The engine that learns: lazy clause generation (Schutt, Feydy, Stuckey and Wallace, 2011).

`search` drives the loop in `search_kernel`, whose arrays are in `layout` and are made by `building`. Bounds
change on the `trail`, as `links`, `timetable` and `nogoods` propagate, and as `deciding` guesses. From each
conflict, `analysis` learns a nogood.
"""
