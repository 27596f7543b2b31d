"""Run ifcclash on all the bars of a file, and write the pairs that it reports: peer.py MODEL OUT"""

import json
import logging
import sys
from pathlib import Path

from ifcclash.ifcclash import Clasher, ClashSettings

if __name__ == "__main__":
    settings = ClashSettings()
    settings.logger = logging.getLogger("peer")
    clasher = Clasher(settings)
    bars = [{"file": sys.argv[1], "mode": "i", "selector": "IfcReinforcingBar"}]
    clasher.clash_sets = [
        {"name": "bars", "a": bars, "mode": "intersection", "tolerance": 0.002, "check_all": True}
    ]
    clasher.clash()
    pairs = [[each["a_global_id"], each["b_global_id"]] for each in clasher.clash_sets[0]["clashes"].values()]
    Path(sys.argv[2]).write_text(json.dumps(pairs))
