from dataclasses import replace

import pytest

import rebarfit
from rebarfit_samples import Sample, to_ifc
from support import small_footing

MARKS = {"F1": "<img src=x onerror=alert(1)>", "F2": "=1+1", "F3": "下側主筋", "F4": "a@b</script>"}


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """Four piles far from the origin, with marks that would be markup or a formula."""
    sample = small_footing()
    bars = [replace(bar, mark=MARKS.get(bar.mark, bar.mark)) for bar in sample.bars]
    path = tmp_path_factory.mktemp("outputs") / "model.ifc"
    path.write_text(
        to_ifc(
            Sample("橋脚 <b>", sample.members, bars),
            unit_name="m",
            turn_deg=31,
            origin=(-8.7e6, -4.1e7, -12000),
        )
    )
    return path


@pytest.fixture(scope="session")
def checked(model):
    rebarfit.check(model).write(model.parent / "checked")
    return model.parent / "checked"


@pytest.fixture(scope="session")
def mended(model):
    rebarfit.fix(model).write(model.parent / "mended")
    return model.parent / "mended"
