packages:
  - packages/*
  - test-infra
  - examples
  - compat
  - scripts/reference

verifyDepsBeforeRun: install

catalog:
  apache-arrow: ^21.2.0

# The peer is only a test oracle, so its optional embedding providers are dead weight.
overrides:
  "@lancedb/lancedb>@huggingface/transformers": "-"
  "@lancedb/lancedb>openai": "-"
  # An optional peer of 584 MB. Tests get it from `pnpm services install embeddings`.
  "@pennon/stream>@huggingface/transformers": "-"

# Nothing here needs an install script: each of these ships its binary as an optional dependency.
ignoredBuiltDependencies:
  - "@bufbuild/buf"
  - esbuild
  - protobufjs
  # Optional. test-infra builds a copy of its own for the one test that needs it.
  - kerberos
