import type { Engine } from '../plan/types.js';
import type { EngineLimits } from './limits.js';
export declare const DuckDbEngine: new (limits: EngineLimits) => Engine;
