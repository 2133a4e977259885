% Between the user's terms and the model's: names and indices, times and whole steps.

int: scale;  % steps in one unit of the user's time

function int: steps(int: time) = time * scale;
function int: steps(float: time) =
  assert(abs(time * scale - round(time * scale)) < 0.000001,
         "\(time) has more decimals than the problem's times", round(time * scale));

function string: show_time(var int: time) =
  if fix(time) mod scale = 0 then show(fix(time) div scale) else show(fix(time) / scale) endif;

function int: index_named(string: kind, array[int] of string: names, string: name) =
  let { array[int] of int: found = [i | i in index_set(names) where names[i] = name] } in
  assert(length(found) > 0, "there is no " ++ kind ++ " named " ++ name, sum(found));
