# An image with only platen in it. docs/installing.md says how to run it.
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts --no-audit --no-fund
RUN npx deno run -A tools/build_root.ts /image

FROM scratch
COPY --from=build /image /
ENV PATH=/bin HOME=/tmp
USER 65534:65534
WORKDIR /work
ENTRYPOINT ["/bin/platen"]
