"""The known ways in which the answers of R differ from ours, and the checks that verify each."""
