packages:
  - packages/*
  - apps/*
verifyDepsBeforeRun: install
