% The feed buffer holds each job from its arrival until one of its tasks takes it.

int: feed_buffer;  % its capacity
array[JOB] of int: volume;

% The load only rises when a job arrives, and arrivals are fixed, so those moments are all there is to check.
constraint :: "feed buffer"
  forall (moment in {arrival[j] | j in JOB}) (
    sum (j in JOB where arrival[j] <= moment) (volume[j] * (first_taken_in_job(j) > moment)) <= feed_buffer
  );
