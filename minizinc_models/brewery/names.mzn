% Worts, brewhouses and tanks by name, for constraints of your own.

include "../units.mzn";

array[WORT] of string: wort_name;
array[HOUSE] of string: house_name;
array[TANK] of string: tank_name;

function WORT: wort_named(string: name) = index_named("wort", wort_name, name);
function HOUSE: brewhouse_named(string: name) = index_named("brewhouse", house_name, name);
function TANK: tank_named(string: name) = index_named("tank", tank_name, name);
