"""The rules by which an area's rows are added up, so that nothing is counted twice."""
