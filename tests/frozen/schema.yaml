file:
  - name: packedfmt/v1/blocks.proto
    package: packedfmt.v1
    messageType:
      - name: CompressedRow
        field:
          - name: array
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: array
          - name: data_type
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: dataType
          - name: width
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: width
          - name: frame
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: frame
      - name: Tables
        field:
          - name: rows
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.CompressedRow
            jsonName: rows
      - name: Block
        field:
          - name: pack_count
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: packCount
          - name: rows
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.CompressedRow
            jsonName: rows
    syntax: proto3
    bufExtension:
      isImport: false
      isSyntaxUnspecified: false
  - name: packedfmt/v1/rules.proto
    package: packedfmt.v1
    messageType:
      - name: PackedRule
        field:
          - name: id
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: id
          - name: source
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Side
            jsonName: source
          - name: target
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Side
            jsonName: target
          - name: roots
            number: 4
            label: LABEL_REPEATED
            type: TYPE_UINT32
            jsonName: roots
          - name: context
            number: 5
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Constraint
            jsonName: context
          - name: filters
            number: 6
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Filter
            jsonName: filters
          - name: optional
            number: 7
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: optional
          - name: weight
            number: 8
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: weight
            proto3Optional: true
          - name: flags
            number: 9
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Flag
            jsonName: flags
          - name: scores
            number: 10
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.NamedValue
            jsonName: scores
          - name: notes
            number: 11
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.NamedValue
            jsonName: notes
        oneofDecl:
          - name: _weight
      - name: NamedValue
        field:
          - name: name
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: name
          - name: value
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: value
      - name: Filter
        field:
          - name: constraints
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Constraint
            jsonName: constraints
      - name: Flag
        field:
          - name: name
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: name
          - name: value
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: value
      - name: Side
        field:
          - name: deps
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.DependencyRelation
            jsonName: deps
          - name: constraints
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Constraint
            jsonName: constraints
      - name: DependencyRelation
        field:
          - name: parent
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: parent
          - name: optional
            number: 2
            label: LABEL_REPEATED
            type: TYPE_UINT32
            jsonName: optional
          - name: obligatory
            number: 3
            label: LABEL_REPEATED
            type: TYPE_UINT32
            jsonName: obligatory
      - name: Constraint
        field:
          - name: label
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: label
          - name: relation
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: relation
          - name: subject
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: subject
          - name: node
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            oneofIndex: 0
            jsonName: node
          - name: atom
            number: 5
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: atom
          - name: type
            number: 7
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: type
          - name: pattern
            number: 8
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: pattern
          - name: or_labels
            number: 6
            label: LABEL_REPEATED
            type: TYPE_UINT32
            jsonName: orLabels
        oneofDecl:
          - name: value
      - name: Header
        field:
          - name: version
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: version
          - name: features
            number: 2
            label: LABEL_REPEATED
            type: TYPE_STRING
            jsonName: features
          - name: options
            number: 3
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Header.OptionsEntry
            jsonName: options
          - name: types
            number: 4
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.TypeDeclaration
            jsonName: types
          - name: tables
            number: 5
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Table
            jsonName: tables
        nestedType:
          - name: OptionsEntry
            field:
              - name: key
                number: 1
                label: LABEL_OPTIONAL
                type: TYPE_STRING
                jsonName: key
              - name: value
                number: 2
                label: LABEL_OPTIONAL
                type: TYPE_STRING
                jsonName: value
            options:
              mapEntry: true
      - name: TypeDeclaration
        field:
          - name: name
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: name
          - name: parents
            number: 2
            label: LABEL_REPEATED
            type: TYPE_STRING
            jsonName: parents
      - name: Table
        field:
          - name: name
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: name
          - name: rows
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Row
            jsonName: rows
      - name: Row
        field:
          - name: cells
            number: 1
            label: LABEL_REPEATED
            type: TYPE_STRING
            jsonName: cells
      - name: PackBatch
        field:
          - name: packs
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackedRule
            jsonName: packs
    syntax: proto3
    bufExtension:
      isImport: false
      isSyntaxUnspecified: false
  - name: packedfmt/v1/service.proto
    package: packedfmt.v1
    dependency:
      - packedfmt/v1/rules.proto
    messageType:
      - name: PackParcel
        field:
          - name: packs
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackedRule
            jsonName: packs
          - name: piece
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: piece
          - name: continued
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: continued
      - name: BlockParcel
        field:
          - name: tables
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            oneofIndex: 0
            jsonName: tables
          - name: block
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            oneofIndex: 0
            jsonName: block
          - name: continued
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: continued
          - name: position
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
        oneofDecl:
          - name: piece
      - name: RuleRange
        field:
          - name: max_size
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: maxSize
          - name: skip
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: skip
          - name: limit
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: limit
      - name: DescribeRequest
      - name: DescribeResponse
        field:
          - name: header
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Header
            jsonName: header
          - name: pack_count
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: packCount
          - name: rule_count
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: ruleCount
          - name: fingerprint
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: offers_blocks
            number: 5
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: offersBlocks
      - name: StreamPacksRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: start
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: start
          - name: stop
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            oneofIndex: 0
            jsonName: stop
            proto3Optional: true
          - name: accept_blocks
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: acceptBlocks
        oneofDecl:
          - name: _stop
      - name: StreamPacksResponse
        field:
          - name: parcel
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackParcel
            jsonName: parcel
          - name: compressed
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.BlockParcel
            jsonName: compressed
      - name: GetPackRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: position
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            oneofIndex: 0
            jsonName: position
          - name: id
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: id
        oneofDecl:
          - name: key
      - name: GetPackResponse
        field:
          - name: parcel
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackParcel
            jsonName: parcel
          - name: position
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
      - name: CountRulesRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: max_size
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: maxSize
      - name: CountRulesResponse
        field:
          - name: count
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: count
      - name: LocateRuleRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: max_size
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: maxSize
          - name: skip
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: skip
      - name: LocateRuleResponse
        field:
          - name: position
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
          - name: rules_before
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: rulesBefore
      - name: StreamRulesRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: range
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.RuleRange
            jsonName: range
      - name: StreamRulesResponse
        field:
          - name: lines
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: lines
      - name: UnpackRequest
        field:
          - name: header
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Header
            jsonName: header
          - name: range
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.RuleRange
            jsonName: range
          - name: parcel
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackParcel
            jsonName: parcel
      - name: UnpackResponse
        field:
          - name: lines
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: lines
      - name: PackClaim
        field:
          - name: position
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
          - name: count
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: count
          - name: digest
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: digest
      - name: VerifyRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: max_size
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: maxSize
          - name: claims
            number: 3
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackClaim
            jsonName: claims
      - name: VerifyResponse
        field:
          - name: agreed
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: agreed
          - name: difference
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Difference
            jsonName: difference
      - name: Difference
        field:
          - name: id
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: id
          - name: expected
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackClaim
            jsonName: expected
          - name: message
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: message
    service:
      - name: RuleService
        method:
          - name: Describe
            inputType: .packedfmt.v1.DescribeRequest
            outputType: .packedfmt.v1.DescribeResponse
          - name: StreamPacks
            inputType: .packedfmt.v1.StreamPacksRequest
            outputType: .packedfmt.v1.StreamPacksResponse
            serverStreaming: true
          - name: GetPack
            inputType: .packedfmt.v1.GetPackRequest
            outputType: .packedfmt.v1.GetPackResponse
            serverStreaming: true
          - name: CountRules
            inputType: .packedfmt.v1.CountRulesRequest
            outputType: .packedfmt.v1.CountRulesResponse
          - name: LocateRule
            inputType: .packedfmt.v1.LocateRuleRequest
            outputType: .packedfmt.v1.LocateRuleResponse
          - name: StreamRules
            inputType: .packedfmt.v1.StreamRulesRequest
            outputType: .packedfmt.v1.StreamRulesResponse
            serverStreaming: true
          - name: Unpack
            inputType: .packedfmt.v1.UnpackRequest
            outputType: .packedfmt.v1.UnpackResponse
            clientStreaming: true
            serverStreaming: true
          - name: Verify
            inputType: .packedfmt.v1.VerifyRequest
            outputType: .packedfmt.v1.VerifyResponse
            clientStreaming: true
    syntax: proto3
    bufExtension:
      isImport: false
      isSyntaxUnspecified: false
  - name: packedfmt/v1/stream.proto
    package: packedfmt.v1
    messageType:
      - name: End
        field:
          - name: pack_count
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: packCount
    syntax: proto3
    bufExtension:
      isImport: false
      isSyntaxUnspecified: false
  - name: packedfmt/v1/transfer.proto
    package: packedfmt.v1
    dependency:
      - packedfmt/v1/rules.proto
      - packedfmt/v1/service.proto
    messageType:
      - name: Sentence
        field:
          - name: constraints
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Constraint
            jsonName: constraints
          - name: words
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            oneofIndex: 0
            jsonName: words
            proto3Optional: true
          - name: ignore_features
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: ignoreFeatures
        oneofDecl:
          - name: _words
      - name: LookupRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: sentences
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Sentence
            jsonName: sentences
          - name: answer
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_ENUM
            typeName: .packedfmt.v1.LookupAnswer
            jsonName: answer
          - name: range
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.RuleRange
            jsonName: range
      - name: PackMatch
        field:
          - name: position
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
          - name: roots
            number: 2
            label: LABEL_REPEATED
            type: TYPE_UINT32
            jsonName: roots
      - name: LookupResponse
        field:
          - name: sentence
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: sentence
          - name: lines
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: lines
          - name: matches
            number: 3
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackMatch
            jsonName: matches
          - name: finished
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: finished
          - name: parcel
            number: 5
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackParcel
            jsonName: parcel
      - name: WordFeature
        field:
          - name: name
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: name
          - name: value
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: value
      - name: TreeWord
        field:
          - name: head
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_SINT32
            jsonName: head
          - name: relation
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: relation
          - name: lemma
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: lemma
            proto3Optional: true
          - name: features
            number: 4
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.WordFeature
            jsonName: features
          - name: slot
            number: 5
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            oneofIndex: 1
            jsonName: slot
            proto3Optional: true
        oneofDecl:
          - name: _lemma
          - name: _slot
      - name: ExtraEdge
        field:
          - name: head
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: head
          - name: relation
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: relation
          - name: dependent
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: dependent
      - name: SourceTree
        field:
          - name: words
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.TreeWord
            jsonName: words
          - name: extra_edges
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.ExtraEdge
            jsonName: extraEdges
      - name: RulePlace
        field:
          - name: position
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
          - name: root
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: root
          - name: slots
            number: 3
            label: LABEL_REPEATED
            type: TYPE_SINT64
            jsonName: slots
      - name: ChartPiece
        field:
          - name: node
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: node
          - name: kind
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: kind
          - name: words
            number: 3
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.TreeWord
            jsonName: words
          - name: loose
            number: 4
            label: LABEL_REPEATED
            type: TYPE_UINT32
            jsonName: loose
          - name: scores
            number: 5
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.ChartPiece.ScoresEntry
            jsonName: scores
          - name: places
            number: 6
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.RulePlace
            jsonName: places
        nestedType:
          - name: ScoresEntry
            field:
              - name: key
                number: 1
                label: LABEL_OPTIONAL
                type: TYPE_STRING
                jsonName: key
              - name: value
                number: 2
                label: LABEL_OPTIONAL
                type: TYPE_DOUBLE
                jsonName: value
            options:
              mapEntry: true
      - name: ChartEntry
        field:
          - name: key
            number: 1
            label: LABEL_REPEATED
            type: TYPE_STRING
            jsonName: key
          - name: value
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_DOUBLE
            jsonName: value
      - name: ChartTable
        field:
          - name: entries
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.ChartEntry
            jsonName: entries
      - name: Chart
        field:
          - name: pieces
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.ChartPiece
            jsonName: pieces
          - name: tables
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.Chart.TablesEntry
            jsonName: tables
        nestedType:
          - name: TablesEntry
            field:
              - name: key
                number: 1
                label: LABEL_OPTIONAL
                type: TYPE_STRING
                jsonName: key
              - name: value
                number: 2
                label: LABEL_OPTIONAL
                type: TYPE_MESSAGE
                typeName: .packedfmt.v1.ChartTable
                jsonName: value
            options:
              mapEntry: true
      - name: GetChartsRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: sentences
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.SourceTree
            jsonName: sentences
          - name: release
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: release
      - name: GetChartsResponse
        field:
          - name: data
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_BYTES
            jsonName: data
          - name: finished
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: finished
      - name: GetPacksRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: positions
            number: 2
            label: LABEL_REPEATED
            type: TYPE_UINT64
            jsonName: positions
      - name: GetPacksResponse
        field:
          - name: parcel
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.PackParcel
            jsonName: parcel
    enumType:
      - name: LookupAnswer
        value:
          - name: LOOKUP_ANSWER_UNSPECIFIED
            number: 0
          - name: LOOKUP_ANSWER_LINES
            number: 1
          - name: LOOKUP_ANSWER_PACKS
            number: 2
          - name: LOOKUP_ANSWER_CANDIDATES
            number: 3
    service:
      - name: TransferService
        method:
          - name: Lookup
            inputType: .packedfmt.v1.LookupRequest
            outputType: .packedfmt.v1.LookupResponse
            serverStreaming: true
          - name: GetCharts
            inputType: .packedfmt.v1.GetChartsRequest
            outputType: .packedfmt.v1.GetChartsResponse
            serverStreaming: true
          - name: GetPacks
            inputType: .packedfmt.v1.GetPacksRequest
            outputType: .packedfmt.v1.GetPacksResponse
            serverStreaming: true
    syntax: proto3
    bufExtension:
      isImport: false
      isSyntaxUnspecified: false
  - name: packedfmt/v1/system.proto
    package: packedfmt.v1
    dependency:
      - packedfmt/v1/transfer.proto
    messageType:
      - name: FeatureNumber
        field:
          - name: name
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: name
          - name: value
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_DOUBLE
            jsonName: value
      - name: DescribeSystemRequest
      - name: DescribeSystemResponse
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: weights
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.FeatureNumber
            jsonName: weights
      - name: WrittenTree
        field:
          - name: words
            number: 1
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.TreeWord
            jsonName: words
          - name: extra_edges
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.ExtraEdge
            jsonName: extraEdges
          - name: forms
            number: 3
            label: LABEL_REPEATED
            type: TYPE_STRING
            jsonName: forms
          - name: text
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            oneofIndex: 0
            jsonName: text
            proto3Optional: true
        oneofDecl:
          - name: _text
      - name: TranslateRequest
        field:
          - name: fingerprint
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: fingerprint
          - name: sentences
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.WrittenTree
            jsonName: sentences
          - name: nbest
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: nbest
          - name: beam
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: beam
          - name: weights
            number: 5
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.FeatureNumber
            jsonName: weights
          - name: with_rules
            number: 6
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: withRules
          - name: without_trees
            number: 7
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: withoutTrees
      - name: RuleUse
        field:
          - name: position
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT64
            jsonName: position
          - name: pack_id
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: packId
          - name: line
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: line
          - name: node
            number: 4
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: node
          - name: exact
            number: 5
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: exact
      - name: BackedOffWord
        field:
          - name: node
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: node
          - name: kind
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_STRING
            jsonName: kind
      - name: ScoredTranslation
        field:
          - name: tree
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.WrittenTree
            jsonName: tree
          - name: score
            number: 2
            label: LABEL_OPTIONAL
            type: TYPE_DOUBLE
            jsonName: score
          - name: features
            number: 3
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.FeatureNumber
            jsonName: features
          - name: rules
            number: 4
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.RuleUse
            jsonName: rules
          - name: backed_off
            number: 5
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.BackedOffWord
            jsonName: backedOff
      - name: TranslateResponse
        field:
          - name: sentence
            number: 1
            label: LABEL_OPTIONAL
            type: TYPE_UINT32
            jsonName: sentence
          - name: translations
            number: 2
            label: LABEL_REPEATED
            type: TYPE_MESSAGE
            typeName: .packedfmt.v1.ScoredTranslation
            jsonName: translations
          - name: finished
            number: 3
            label: LABEL_OPTIONAL
            type: TYPE_BOOL
            jsonName: finished
    service:
      - name: SystemService
        method:
          - name: DescribeSystem
            inputType: .packedfmt.v1.DescribeSystemRequest
            outputType: .packedfmt.v1.DescribeSystemResponse
          - name: Translate
            inputType: .packedfmt.v1.TranslateRequest
            outputType: .packedfmt.v1.TranslateResponse
            serverStreaming: true
    syntax: proto3
    bufExtension:
      isImport: false
      isSyntaxUnspecified: false
