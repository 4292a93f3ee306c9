/** UDP sockets for asking a question on each network interface. */

import { createSocket, type Socket } from "node:dgram";

export interface Link {
  readonly name: string;
  readonly family: "IPv4" | "IPv6";
  /** What the socket options call the interface. */
  readonly handle: string;
}

export function links(): Link[] {
  const all = Deno.networkInterfaces().map(({ name, family, address }) => (
    { name, family, handle: family === "IPv4" ? address : `::%${name}` }
  ));
  return [...new Map(all.map((link) => [`${link.family} ${link.name}`, link])).values()];
}

/** Port 0 takes a free one. With a `group`, what is sent to that is heard too. */
export async function openSocket(
  { family, handle }: Link,
  port: number,
  group?: string,
): Promise<Socket> {
  const ipv6Only = family === "IPv6";
  const socket = createSocket({ type: ipv6Only ? "udp6" : "udp4", reuseAddr: true, ipv6Only });
  try {
    await new Promise<void>((resolve, reject) => socket.on("error", reject).bind(port, resolve));
    socket.setMulticastInterface(handle);
    socket.setMulticastTTL(255);
    if (group) socket.addMembership(group, handle);
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}
