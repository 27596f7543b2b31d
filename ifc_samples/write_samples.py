"""Write the small sample files beside this script."""

from pathlib import Path

from rebarfit_samples import box_culvert, pile_footing, to_ifc, tube_column, viaduct_bent

SAMPLES = {
    "four_piles.ifc": to_ifc(pile_footing(2, 2), mapped=True),
    "box_culvert.ifc": to_ifc(box_culvert(length=3000, haunch=300), "IFC2X3", "m", mapped=True),
    "tube_column.ifc": to_ifc(tube_column(), "IFC4X3_ADD2", mapped=True),
    "viaduct_bent.ifc": to_ifc(viaduct_bent(), mapped=True),
}

if __name__ == "__main__":
    for name, text in SAMPLES.items():
        Path(__file__).with_name(name).write_bytes(text.encode("ascii"))
