#!/bin/sh
//usr/bin/env true; exec node --max-semi-space-size=32 "$0" "$@"
// A shell runs the line above and Node.js skips it: not every `env` can pass a flag, and this one
// cannot be set later. Twice the usual young generation halves the time of work on long lists.
import '../dist/main.js';
