:- encoding(utf8).
:- style_check(-singleton).
packed_rule('',
  %@packedfmt score(p,'0').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'1').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'2').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'3').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'4').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'5').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'6').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'7').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'8').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'9').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'10').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'11').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'12').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'13').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'14').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'15').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'16').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'17').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'18').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'19').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'20').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'21').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'22').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'23').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'24').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'25').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'26').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'27').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'28').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'29').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'30').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'31').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'32').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'33').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'34').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'35').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'36').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'37').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'38').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'39').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'40').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'41').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'42').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'43').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'44').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'45').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'46').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'47').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'48').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'49').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'50').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'51').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'52').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'53').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'54').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'55').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'56').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'57').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'58').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'59').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'60').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'61').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'62').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'63').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'64').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'65').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'66').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'67').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'68').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'69').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'70').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'71').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'72').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'73').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'74').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'75').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'76').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'77').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'78').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'79').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'80').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'81').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'82').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'83').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'84').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'85').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'86').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'87').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'88').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'89').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'90').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'91').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'92').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'93').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'94').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'95').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'96').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'97').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'98').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'99').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'100').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'101').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'102').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'103').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'104').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'105').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'106').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'107').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'108').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'109').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'110').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'111').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'112').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'113').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'114').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'115').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'116').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'117').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'118').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'119').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'120').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'121').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'122').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'123').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'124').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'125').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'126').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'127').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'128').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'129').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'130').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'131').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'132').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'133').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'134').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'135').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'136').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'137').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'138').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'139').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'140').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'141').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'142').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'143').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'144').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'145').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'146').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'147').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'148').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'149').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'150').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'151').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'152').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'153').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'154').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'155').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'156').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'157').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'158').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'159').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'160').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'161').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'162').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'163').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'164').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'165').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'166').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'167').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'168').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'169').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'170').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'171').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'172').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'173').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'174').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'175').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'176').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'177').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'178').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'179').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'180').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'181').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'182').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'183').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'184').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'185').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'186').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'187').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'188').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'189').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'190').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'191').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'192').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'193').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'194').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'195').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'196').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'197').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'198').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'199').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'200').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'201').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'202').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'203').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'204').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'205').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'206').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'207').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'208').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'209').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'210').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'211').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'212').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'213').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'214').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'215').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'216').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'217').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'218').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'219').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'220').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'221').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'222').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'223').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'224').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'225').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'226').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'227').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'228').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'229').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'230').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'231').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'232').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'233').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'234').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'235').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'236').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'237').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'238').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'239').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'240').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'241').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'242').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'243').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'244').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'245').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'246').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'247').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'248').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'249').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'250').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'251').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'252').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'253').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'254').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'0').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'1').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'2').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'3').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'4').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'5').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'6').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'7').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'8').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'9').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'10').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'11').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'12').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'13').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'14').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'15').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'16').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'17').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'18').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'19').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'20').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'21').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'22').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'23').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'24').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'25').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'26').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'27').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'28').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'29').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'30').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'31').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'32').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'33').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'34').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'35').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'36').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'37').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'38').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'39').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'40').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'41').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'42').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'43').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'44').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'45').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'46').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'47').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'48').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'49').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'50').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'51').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'52').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'53').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'54').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'55').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'56').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'57').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'58').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'59').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'60').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'61').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'62').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'63').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'64').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'65').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'66').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'67').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'68').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'69').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'70').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'71').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'72').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'73').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'74').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'75').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'76').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'77').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'78').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'79').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'80').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'81').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'82').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'83').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'84').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'85').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'86').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'87').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'88').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'89').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'90').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'91').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'92').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'93').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'94').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'95').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'96').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'97').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'98').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'99').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'100').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'101').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'102').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'103').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'104').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'105').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'106').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'107').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'108').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'109').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'110').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'111').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'112').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'113').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'114').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'115').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'116').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'117').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'118').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'119').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'120').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'121').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'122').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'123').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'124').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'125').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'126').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'127').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'128').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'129').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'130').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'131').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'132').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'133').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'134').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'135').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'136').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'137').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'138').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'139').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'140').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'141').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'142').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'143').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'144').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'145').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'146').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'147').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'148').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'149').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'150').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'151').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'152').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'153').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'154').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'155').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'156').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'157').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'158').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'159').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'160').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'161').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'162').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'163').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'164').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'165').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'166').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'167').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'168').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'169').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'170').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'171').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'172').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'173').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'174').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'175').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'176').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'177').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'178').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'179').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'180').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'181').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'182').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'183').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'184').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'185').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'186').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'187').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'188').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'189').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'190').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'191').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'192').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'193').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'194').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'195').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'196').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'197').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'198').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'199').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'200').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'201').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'202').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'203').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'204').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'205').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'206').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'207').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'208').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'209').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'210').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'211').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'212').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'213').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'214').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'215').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'216').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'217').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'218').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'219').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'220').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'221').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'222').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'223').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'224').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'225').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'226').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'227').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'228').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'229').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'230').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'231').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'232').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'233').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'234').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'235').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'236').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'237').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'238').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'239').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'240').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'241').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'242').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'243').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'244').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'245').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'246').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'247').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'248').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'249').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'250').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'251').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'252').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'253').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'254').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'0').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'1').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'2').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'3').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'4').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'5').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'6').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'7').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'8').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'9').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'10').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'11').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'12').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'13').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'14').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'15').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'16').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'17').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'18').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'19').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'20').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'21').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'22').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'23').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'24').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'25').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'26').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'27').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'28').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'29').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'30').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'31').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'32').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'33').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'34').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'35').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'36').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'37').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'38').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'39').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'40').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'41').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'42').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'43').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'44').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'45').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'46').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'47').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'48').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'49').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'50').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'51').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'52').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'53').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'54').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'55').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'56').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'57').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'58').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'59').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'60').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'61').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'62').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'63').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'64').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'65').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'66').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'67').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'68').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'69').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'70').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'71').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'72').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'73').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'74').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'75').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'76').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'77').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'78').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'79').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'80').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'81').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'82').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'83').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'84').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'85').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'86').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'87').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'88').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'89').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'90').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'91').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'92').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'93').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'94').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'95').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'96').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'97').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'98').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'99').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'100').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'101').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'102').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'103').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'104').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'105').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'106').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'107').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'108').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'109').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'110').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'111').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'112').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'113').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'114').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'115').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'116').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'117').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'118').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'119').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'120').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'121').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'122').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'123').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'124').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'125').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'126').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'127').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'128').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'129').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'130').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'131').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'132').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'133').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'134').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'135').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'136').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'137').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'138').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'139').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'140').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'141').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'142').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'143').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'144').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'145').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'146').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'147').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'148').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'149').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'150').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'151').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'152').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'153').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'154').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'155').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'156').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'157').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'158').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'159').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'160').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'161').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'162').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'163').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'164').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'165').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'166').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'167').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'168').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'169').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'170').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'171').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'172').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'173').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'174').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'175').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'176').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'177').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'178').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'179').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'180').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'181').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'182').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'183').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'184').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'185').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'186').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'187').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'188').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'189').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'190').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'191').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'192').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'193').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'194').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'195').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'196').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'197').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'198').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'199').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'200').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'201').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'202').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'203').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'204').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'205').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'206').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'207').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'208').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'209').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'210').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'211').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'212').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'213').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'214').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'215').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'216').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'217').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'218').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'219').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'220').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'221').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'222').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'223').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'224').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'225').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'226').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'227').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'228').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'229').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'230').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'231').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'232').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'233').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'234').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'235').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'236').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'237').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'238').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'239').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'240').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'241').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'242').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'243').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'244').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'245').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'246').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'247').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'248').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'249').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'250').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'251').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'252').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'253').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'254').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'255').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'0').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'1').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'2').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'3').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'4').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'5').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'6').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'7').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'8').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'9').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'10').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'11').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'12').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'13').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'14').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'15').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'16').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'17').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'18').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'19').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'20').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'21').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'22').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'23').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'24').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'25').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'26').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'27').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'28').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'29').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'30').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'31').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'32').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'33').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'34').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'35').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'36').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'37').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'38').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'39').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'40').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'41').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'42').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'43').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'44').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'45').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'46').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'47').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'48').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'49').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'50').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'51').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'52').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'53').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'54').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'55').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'56').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'57').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'58').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'59').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'60').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'61').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'62').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'63').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'64').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'65').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'66').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'67').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'68').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'69').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'70').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'71').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'72').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'73').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'74').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'75').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'76').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'77').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'78').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'79').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'80').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'81').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'82').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'83').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'84').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'85').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'86').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'87').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'88').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'89').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'90').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'91').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'92').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'93').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'94').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'95').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'96').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'97').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'98').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'99').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'100').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'101').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'102').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'103').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'104').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'105').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'106').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'107').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'108').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'109').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'110').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'111').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'112').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'113').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'114').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'115').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'116').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'117').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'118').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'119').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'120').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'121').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'122').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'123').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'124').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'125').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'126').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'127').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'128').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'129').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'130').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'131').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'132').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'133').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'134').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'135').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'136').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'137').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'138').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'139').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'140').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'141').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'142').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'143').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'144').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'145').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'146').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'147').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'148').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'149').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'150').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'151').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'152').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'153').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'154').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'155').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'156').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'157').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'158').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'159').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'160').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'161').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'162').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'163').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'164').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'165').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'166').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'167').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'168').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'169').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'170').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'171').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'172').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'173').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'174').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'175').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'176').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'177').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'178').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'179').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'180').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'181').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'182').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'183').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'184').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'185').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'186').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'187').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'188').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'189').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'190').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'191').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'192').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'193').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'194').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'195').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'196').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'197').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'198').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'199').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'200').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'201').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'202').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'203').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'204').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'205').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'206').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'207').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'208').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'209').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'210').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'211').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'212').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'213').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'214').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'215').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'216').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'217').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'218').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'219').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'220').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'221').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'222').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'223').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'224').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'225').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'226').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'227').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'228').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'229').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'230').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'231').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'232').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'233').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'234').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'235').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'236').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'237').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'238').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'239').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'240').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'241').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'242').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'243').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'244').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'245').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'246').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'247').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'248').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'249').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'250').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'251').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'252').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'253').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'254').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
packed_rule('',
  %@packedfmt score(p,'255').
  source([dep(A3,[A1],[A2])],[]),
  target([],[]),
  []).
