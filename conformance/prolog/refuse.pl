:- module(refuse, [refuse/2]).

% Name is one of SPEC 11. Detail is for people.
refuse(Name, Detail) :- throw(refused(Name, Detail)).
