import { SignReader } from '../../source/output/cycles/sign-reader.js';
import { reduce } from '../../source/run/schedule/debounce.js';
import { findUnseen } from '../../source/run/schedule/fast-way.js';
import { hasVerdict } from '../../source/run/schedule/health.js';
import { NO_SAMPLE } from '../../source/run/schedule/observation.js';
import { aliveIn, initialState } from '../../source/run/schedule/state.js';
import { verdictOfJob } from '../../source/run/schedule/verdict.js';
import { PROJECT } from './program.js';

/** One job's reducer and sign reader, with a clock, files and processes that a test moves by hand. */
export class JobModel {
  now = 0;
  /** The cause of each start. */
  starts = [];
  /** Since the process began. */
  changes = [];
  /** The time of each request to its address. */
  requests = [];

  constructor(spec, steps = ['dev']) {
    this.spec = { stabilizationMs: 0, restartPolicy: spec.isServer ? 'server' : 'if it listens', ...spec };
    this.steps = steps;
    this.state = initialState(this.spec);
    this.send({ type: 'begin' });
  }

  get isAlive() {
    return aliveIn(this.state) !== undefined;
  }

  get verdict() {
    return hasVerdict(this.spec, this.state) ? verdictOfJob(this.spec, this.state) : 'none';
  }

  send(event) {
    const { state, effect, wakeAt = Infinity } = reduce(this.spec, this.state, event, this.now);
    Object.assign(this, { state, wakeAt });
    if (effect?.type === 'start') this.#start(effect.cause);
    if (effect?.type === 'stop') this.stopReason = effect.reason;
    if (effect?.type === 'stop') this.send({ type: 'ended', hasPassed: false });
    if (effect?.type === 'catch-up') this.send({ type: 'caught-up', ticket: effect.ticket });
    if (effect?.type === 'sample') this.#sample(false);
    if (effect?.type === 'request') this.requests.push(effect.at);
    if (effect?.type === 'request' && this.reply) this.repliesLate(this.reply, effect.at);
    return this;
  }

  wait(durationMs) {
    const end = this.now + durationMs;
    while (this.wakeAt <= end) {
      this.now = this.wakeAt;
      this.send({ type: 'tick' });
    }
    this.now = end;
    return this;
  }

  /** Sets what the process table shows from now on. */
  shows({ isBusy, ...sample }) {
    if (isBusy !== undefined) this.idleSince = isBusy ? Infinity : this.now;
    if (sample.ports) this.listeningSince = this.now;
    this.sample = { ...this.sample, ...sample };
    return this;
  }

  /** Sets what its address replies from now on. Without a state, it never does. */
  replies(state) {
    this.reply = state;
    return this;
  }

  repliesLate(state, requestedAt) {
    return this.send({ type: 'replied', requestedAt, reply: { state, text: state } });
  }

  prints(...lines) {
    for (const line of lines) {
      const { cycleStart, signs } = this.#withClock(() => this.reader.read(line, true));
      if (cycleStart ?? signs) this.#sample(true);
    }
    return this;
  }

  saves(name) {
    const path = `${PROJECT}/${name}`;
    this.changes.push({ path, firstAt: this.now, lastAt: this.now });
    if (this.isAlive) this.#withClock(() => this.reader.noteSave([path], this.now));
    this.#sample(false);
    return this.send({ type: 'change', at: this.now });
  }

  /** Its watcher has begun to take up the last save. */
  reacts() {
    this.reader.forgetTroubleBefore(this.now);
    return this.shows({ reactedAt: this.now });
  }

  exits(code) {
    this.send({ type: 'exited' });
    return this.send({ type: 'ended', hasPassed: code === 0 && !this.spec.isServer });
  }

  asks() {
    this.#sample(false);
    return this.send({ type: 'asked' });
  }

  #start(cause) {
    this.starts.push(cause);
    Object.assign(this, { changes: [], sample: {}, idleSince: this.now });
    this.reader = new SignReader(this.spec.ready, PROJECT);
  }

  #sample(isNews) {
    if (!this.isAlive) return;
    const { signs } = this.reader;
    const cpuIdleMs = Math.max(0, this.now - this.idleSince - 380);
    const listeningMs = this.sample.ports?.length ? this.now - this.listeningSince : 0;
    const unseen = signs.cycle && findUnseen(this.steps, signs, this.changes);
    const seen = { ...signs, ...NO_SAMPLE, at: this.now, cpuIdleMs, listeningMs, ...this.sample, ...unseen };
    this.send({ type: 'observed', seen: { ...seen, isToolsOnly: seen.isToolsOnly && !!signs.cycle }, isNews });
  }

  #withClock(act) {
    performance.now = () => this.now;
    try {
      return act();
    } finally {
      delete performance.now;
    }
  }
}
