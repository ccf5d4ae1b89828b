"""The functions and classes that `textdsge` exports."""
