from cflp.cli import main

raise SystemExit(main())
