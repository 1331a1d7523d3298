:- encoding(utf8).
:- style_check(-singleton).
%@packedfmt option('set:licence','CC0-1.0').
%@packedfmt option('set:origin','Written for this test').
%@packedfmt option('set:score-columns','["count","p(t|s)"]').
%@packedfmt option('set:source-language',de).
%@packedfmt option('set:target-language',en).
packed_rule(a,
  %@packedfmt score(count,007).
  %@packedfmt score('p(t|s)','.5').
  %@packedfmt score(rare,-0.0).
  source([dep(A0,[],[])],
         [cf(A0,pred(A0,'Hund'))]),
  target([dep(A0,[],[])],
         [cf(A0,pred(A0,dog))]),
  []).
packed_rule(b,
  %@packedfmt score('p(t|s)',1e-07).
  %@packedfmt note(text,'\'%\xa\*/ ü').
  source([dep(A0,[],[])],
         [cf(A0,pred(A0,'Tür'))]),
  target([dep(A0,[],[])],
         [cf(A0,pred(A0,door))]),
  []).
