% -*- coding: utf-8 -*-

fstructure('Katzen jagen Mäuse.',
	% Properties:
	[],
	% Choices:
	[choice([A1,A2], 1)],
	% Equivalences:
	[select(A2, 1)],
	% Constraints:
	[
	cf(1,eq(attr(var(0),'PRED'),semform('jagen',1,[var(1),var(2)],[]))),
	cf(1,eq(attr(var(0),'SUBJ'),var(1))),
	cf(1,eq(attr(var(0),'OBJ'),var(2))),
	cf(1,eq(attr(var(0),'TNS-ASP'),var(3))),
	cf(1,eq(attr(var(3),'TENSE'),'pres')),
	cf(A1,eq(var(1),var(5))),
	cf(A1,eq(var(2),var(4))),
	cf(A2,eq(var(1),var(4))),
	cf(A2,eq(var(2),var(5))),
	cf(1,eq(attr(var(4),'PRED'),semform('Katze',0,[],[]))),
	cf(1,eq(attr(var(4),'NUM'),'pl')),
	cf(1,eq(attr(var(5),'PRED'),semform('Maus',2,[],[]))),
	cf(1,eq(attr(var(5),'NUM'),'pl'))
	],
	% C-Structure:
	[]).
