// The protocol, for @pennon/server. Its shape is no promise.
export type { ErrorResponse, JsonArrowField, JsonArrowType, TableVersion } from './models.js';
export { ARROW_FILE, DEFAULT_DELIMITER, type Operation, ROUTES, type Route } from './routes.js';
