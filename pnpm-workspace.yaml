packages:
  - packages/*
  - test-infra
  - examples

verifyDepsBeforeRun: install

catalog:
  apache-arrow: ^21.2.0

# The peer is only a test oracle, so its optional embedding providers are dead weight.
overrides:
  "@lancedb/lancedb>@huggingface/transformers": "-"
  "@lancedb/lancedb>openai": "-"
  # It works with apache-arrow 18 at most. An alias gives it a copy of its own in place of ours.
  "@lancedb/lancedb>apache-arrow": "npm:apache-arrow@18.1.0"

# Nothing here needs an install script: each of these ships its binary as an optional dependency.
ignoredBuiltDependencies:
  - "@bufbuild/buf"
  - esbuild
