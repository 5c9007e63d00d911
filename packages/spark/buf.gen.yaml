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
      - useOptionals=all
      - useMapType=true
      - outputJsonMethods=false
      - useExactTypes=false
      - exportCommonSymbols=false
