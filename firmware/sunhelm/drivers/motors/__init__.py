"""One file for each choice of axisN.drive."""
