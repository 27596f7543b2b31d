"""Bar geometry in bulk, in millimetres. Private to rebarfit: no name here is a contract."""
