#!/usr/bin/env node

import { run } from './contract/cli';


void run(process);
