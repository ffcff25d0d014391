import { serveSubscriptions } from '../watch/sources/parcel/server.js';

void serveSubscriptions(process.argv[2] ?? '');
