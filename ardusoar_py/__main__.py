from ardusoar_py.cli import main

raise SystemExit(main())
