import type { WatchingTool } from '../tool.js';

/** A reload starts Python anew. */
const PYTHON_FILE = /\.py$/;

/** `INFO:     Will watch for changes in these directories: ['/srv/shop']` */
const UVICORN_WATCHING = /^ *INFO:? +Will watch for changes in these/;
/** `WARNING:  WatchFiles detected changes in 'api.py'. Reloading...` */
const UVICORN_RELOAD = /^ *WARNING:? +\w+ detected (?:file )?changes? in /;
/** `INFO:     Application startup complete.` */
const UVICORN_UP = /^ *INFO:? +Application startup complete/;
/** A traceback before it is up, or `ERROR:    Error loading ASGI app. Attribute "app" not found in module "api".` */
const UVICORN_FAIL =
  /^(?:Traceback \(most recent call last\):| *ERROR:? +(?:Error loading ASGI app|Application startup failed))/;

export const uvicorn: WatchingTool = {
  name: 'uvicorn',
  kind: 'server',
  command: /^(?:uvicorn|fastapi)\b/,
  rereads: PYTHON_FILE,
  watching: UVICORN_WATCHING,
  start: UVICORN_RELOAD,
  pass: UVICORN_UP,
  fail: UVICORN_FAIL,
};

/** `Watching for file changes with StatReloader` */
const DJANGO_WATCHING = /\bWatching for file changes with \w+Reloader$/;
/** `/srv/shop/views.py changed, reloading.` On a pipe, the old process's start line then comes out of its buffer. */
const DJANGO_RELOAD = new RegExp(String.raw` changed, reloading\.$|${DJANGO_WATCHING.source}`);
/** `Starting development server at http://127.0.0.1:8000/` */
const DJANGO_UP = /^Starting (?:\S+ ){0,3}development server at /;
/** `Exception in thread django-main-thread:` */
const DJANGO_FAIL = /^(?:Exception in thread django-main-thread|Traceback \(most recent call last\)):/;

export const django: WatchingTool = {
  name: 'Django',
  kind: 'server',
  command: /^\S+ runserver\b/,
  rereads: PYTHON_FILE,
  watching: DJANGO_WATCHING,
  start: DJANGO_RELOAD,
  pass: DJANGO_UP,
  listensAfter: DJANGO_WATCHING,
  fail: DJANGO_FAIL,
};
