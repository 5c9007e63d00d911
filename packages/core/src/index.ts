export { type ErrorCode, isPennonError, PennonError } from './errors.js';
