import * as api from './api.js';

export * from './api.js';

/** The SDK is CommonJS, so programs may also import it whole, as a default. */
export default api;
