export { statusHandler, type StatusHandler, type StatusHandlerOptions } from './http/status-handler.js';
export { renderStatus } from './render-status.js';
export { showStatus, type ShowStatusOptions } from './show-status.js';
