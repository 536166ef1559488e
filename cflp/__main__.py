from cflp.runner.command import main

raise SystemExit(main())
