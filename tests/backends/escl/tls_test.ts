import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { openDevice } from "../../../backends/registry.ts";
import { scanRaster } from "../../../scan/batch.ts";
import { runPlaten } from "../../support/platen.ts";
import { runPeer, spawnPeer } from "../../support/process.ts";
import { connect, mockScanner, picture, png, quietFolder } from "./mock_scanner.ts";

async function openssl(folder, command) {
  const { status, stderr } = await runPeer("openssl", "openssl", command.split(" "), {
    cwd: folder.path,
  });
  assert.equal(status, 0, stderr);
}

const NEW_KEY =
  "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -subj /CN=printer";

async function selfSigned(folder, more = "") {
  await openssl(folder, `req -x509 ${NEW_KEY} -out cert.pem${more}`);
  const [key, cert] = ["key.pem", "cert.pem"].map((name) =>
    Deno.readTextFileSync(folder.join(name))
  );
  const sha256 = new X509Certificate(cert).fingerprint256.replaceAll(":", "").toLowerCase();
  return { key, cert, sha256 };
}

Deno.test("a self-signed certificate is refused, with the name that would accept it", async () => {
  using folder = quietFolder();
  const { key, cert, sha256 } = await selfSigned(folder);
  await using mock = mockScanner({}, { key, cert });
  const open = (suffix) => openDevice(`escl:${mock.url}${suffix}`, { configFolders: [] });
  await assert.rejects(open(""), {
    status: "access-denied",
    message: new RegExp(`#sha256=${sha256}$`),
  });
  await assert.rejects(open(`#sha256=${"0".repeat(64)}`), /not the one named/);
  assert.deepEqual(mock.requests, []);
  for (const suffix of [`#sha256=${sha256}`, "#insecure"]) {
    mock.script.documents = [await png(1)];
    const device = await open(suffix);
    assert.deepEqual((await scanRaster(device)).data, picture(1).data);
    await device.close();
  }
});

Deno.test("a certificate that the runtime trusts needs no suffix, for its own host only", async () => {
  for (const [ip, expected] of [["127.0.0.1", 0], ["127.0.0.9", 11]]) {
    using folder = quietFolder();
    const extensions = ` -addext subjectAltName=IP:${ip} -addext basicConstraints=CA:FALSE`;
    const { key, cert } = await selfSigned(folder, extensions);
    await using mock = mockScanner({}, { key, cert });
    const env = { ...folder.platen.env, NODE_EXTRA_CA_CERTS: folder.join("cert.pem") };
    const { status, stderr } = await runPlaten(["scan", "-d", `escl:${mock.url}`, "-A"], { env });
    assert.equal(status, expected, stderr);
  }
});

Deno.test("a redirect may lead into HTTPS, under the name's trust, but not out of it", async () => {
  using folder = quietFolder();
  const { key, cert, sha256 } = await selfSigned(folder);
  const to = ({ url }) => () => Response.redirect(`${url}/ScannerCapabilities`, 301);
  await using secure = mockScanner({}, { key, cert });
  await using plain = mockScanner({ intercept: to(secure) });
  await assert.rejects(connect(plain), /not trusted/);
  await (await connect({ url: `${plain.url}#sha256=${sha256}` })).close();
  secure.script.intercept = to(plain);
  await assert.rejects(connect({ url: `${secure.url}#insecure` }), /from HTTPS to plain HTTP/);
});

Deno.test("a version 1 certificate cannot be pinned, since its key is not checked", async () => {
  using folder = quietFolder();
  await openssl(folder, `req ${NEW_KEY} -out request.pem`);
  await openssl(folder, "x509 -req -in request.pem -key key.pem -out cert.pem");
  const { fingerprint256 } = new X509Certificate(Deno.readTextFileSync(folder.join("cert.pem")));
  const args = "s_server -accept 127.0.0.1:0 -naccept 1 -www -key key.pem -cert cert.pem";
  const server = spawnPeer("openssl", "openssl", args.split(" "), { cwd: folder.path });
  let output = "";
  for await (const text of server.stdout.pipeThrough(new TextDecoderStream())) {
    const host = /ACCEPT (\S+)\n$/.exec(output += text)?.[1];
    if (!host) continue;
    await assert.rejects(
      connect({ url: `https://${host}#sha256=${fingerprint256}` }),
      /older than/,
    );
  }
  assert.match(output, /ACCEPT/);
  await Promise.all([server.stdin.close(), server.stderr.cancel(), server.status]);
});

Deno.test("a port that is closed, or that speaks no TLS, is named", async () => {
  let url;
  {
    await using mock = mockScanner();
    ({ url } = mock);
    await assert.rejects(connect({ url: url.replace("http", "https") }), /no TLS .* try http:/);
  }
  await assert.rejects(connect({ url }), /127\.0\.0\.1 port \d+: Connection refused$/);
  await assert.rejects(connect({ url: url.replace("http", "https") }), /ECONNREFUSED/);
});
