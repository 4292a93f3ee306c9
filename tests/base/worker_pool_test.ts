import assert from "node:assert/strict";
import { InputError } from "../../base/errors.ts";
import { PoolClosedError, TaskTimeoutError, WorkerPool } from "../../base/worker_pool.ts";

const poolOf = (options) =>
  new WorkerPool(
    () => new Worker(new URL("./pool_tasks.ts", import.meta.url), { type: "module" }),
    options,
  );

Deno.test("a pool uses no more threads than it may, and moves the buffers it is told to", async () => {
  using pool = poolOf({ threads: 2 });
  const threads = await Promise.all(Array.from({ length: 6 }, () => pool.run("thread")));
  assert.equal(new Set(threads).size, 2);
  const bytes = new Uint8Array(5);
  assert.deepEqual([await pool.run("length", bytes, [bytes.buffer]), bytes.length], [5, 0]);
});

Deno.test("errors keep their class and status, and only a bug or a crash costs the thread", async () => {
  using pool = poolOf();
  const first = await pool.run("thread");
  await assert.rejects(pool.run("fail", "input"), InputError);
  await assert.rejects(pool.run("fail", "other"), { message: "busy", exitStatus: 75 });
  assert.equal(await pool.run("thread"), first);
  await assert.rejects(pool.run("fail", "bug"), { message: "a bug" });
  assert.notEqual(await pool.run("thread"), first);
  await assert.rejects(pool.run("crash"), /null/);
  await assert.rejects(pool.run("length", () => {}), /clone/);
  assert.equal(await pool.run("length", [1]), 1);
});

Deno.test("a generator's items all come before its failure", async () => {
  using pool = poolOf();
  const stream = pool.stream("count", 3), seen = [];
  await pool.run("thread");
  await assert.rejects(async () => {
    for await (const number of stream) seen.push(number);
  }, InputError);
  assert.deepEqual(seen, [1, 2, 3]);
});

Deno.test("tasks fail when their time is up or the pool is disposed of", async () => {
  using hasty = poolOf({ timeoutMs: 20 });
  await assert.rejects(hasty.run("hang"), TaskTimeoutError);
  const pool = poolOf(), tasks = [pool.run("hang"), pool.run("thread")];
  pool[Symbol.dispose]();
  await Promise.all(
    [...tasks, pool.run("thread")].map((task) => assert.rejects(task, PoolClosedError)),
  );
});

Deno.test("an eager pool runs one task after another while its caller is busy", async () => {
  using pool = poolOf({ eager: true });
  const first = await pool.run("thread"), flags = new Int32Array(new SharedArrayBuffer(4));
  const tasks = [pool.run("raise", flags), pool.run("raise", flags), pool.run("thread")];
  for (const done of [0, 1]) Atomics.wait(flags, 0, done, 60_000);
  assert.equal(flags[0], 2);
  assert.deepEqual(await Promise.all(tasks), [undefined, undefined, first]);
});

Deno.test("a bug fails all the tasks that an eager thread was given", async () => {
  using pool = poolOf({ eager: true });
  const tasks = [pool.run("fail", "bug"), pool.run("hang")];
  await Promise.all(tasks.map((task) => assert.rejects(task, { message: "a bug" })));
  assert.equal(await pool.run("length", [1]), 1);
});
