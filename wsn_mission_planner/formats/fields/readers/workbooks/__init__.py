"""Spreadsheets: each format gives its sheets, and one of them holds the sensors.

One library could read all three formats (calamine), but it gives an empty cell for an error and for
a formula without a value, and drops the zeros of an id shown as 007.
"""
