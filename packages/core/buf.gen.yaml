version: v2
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-ts_proto
    out: src/generated
    strategy: all
    opt:
      - importSuffix=.js
      - forceLong=number
      - useJsTypeOverride=true
      - unknownFields=true
      - oneof=unions-value
      - useMapType=true
      - useDate=false
      - enumsAsLiterals=true
      - outputJsonMethods=false
      - useExactTypes=false
      - exportCommonSymbols=false
