packages:
  - packages/*
  - apps/*
  - scripts
verifyDepsBeforeRun: install
allowBuilds:
  esbuild: false
