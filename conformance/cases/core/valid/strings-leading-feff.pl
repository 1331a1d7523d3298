:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,'﻿a'(A0,'﻿a')),cf(A0,a(A0,a)),cf(A0,'﻿'(A0,'﻿'))]),
  target([],[]),
  []).
