"""Reading and writing IFC. Nothing outside this package knows ifcopenshell."""
