"""Every rule by name."""

from importlib import import_module

from .registry import RULES, Rule

_MODULES = (
    "kanemoto watanabe iwata_columns iwata_joints murata skeletons nakayama bar_sizes "
    "jsce_detailing jsce_strength jra ec2 aci one_way_shear pile_caps cracks ec4 knee_joints "
    "railway_hinge tube_joints"
)


def all_rules() -> dict[str, Rule]:
    order = [import_module(f"{__package__}.{name}").__name__ for name in _MODULES.split()]
    return dict(sorted(RULES.items(), key=lambda item: order.index(item[1].function.__module__)))
