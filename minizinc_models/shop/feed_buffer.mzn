% The feed buffer holds each job from its arrival until its first task takes it.

int: feed_buffer;  % its capacity
array[JOB] of int: volume;

% The load only rises when a job arrives, and arrivals are fixed, so those moments are all there is to check.
constraint :: "feed buffer"
  forall (moment in {arrival[j] | j in JOB}) (
    sum (j in JOB where arrival[j] <= moment) (volume[j] * (taken[first_task[j]] > moment)) <= feed_buffer
  );
