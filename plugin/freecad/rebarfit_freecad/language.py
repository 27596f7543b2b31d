"""FreeCAD's own language setting."""

import FreeCAD

from rebarfit import hosting


def follow_language() -> None:
    name = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/General").GetString("Language")
    if not name and FreeCAD.GuiUp:
        import FreeCADGui

        # With nothing chosen, the window follows the system.
        name = FreeCADGui.getLocale()
    hosting.use_language(name)
