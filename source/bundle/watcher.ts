import { serveSubscriptions } from '../watch/sources/parcel/server.js';

void serveSubscriptions(process.env['FENCE_FOLDER'] ?? '');
