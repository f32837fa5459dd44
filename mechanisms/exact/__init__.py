"""The mechanisms that search for the most valuable allocation, and differ in their prices."""
