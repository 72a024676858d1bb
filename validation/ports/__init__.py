"""Measure whether the ports that ``arealstats migrate`` writes hold on changed data.

``python -m validation.ports FOLDER`` ports each script of a folder, changes the script's input
files, and compares the port with a fresh run of R on those files. docs/ports.md gives the method
and the layout of the folder. The program runs the scripts, so give it only those that you trust.
"""
