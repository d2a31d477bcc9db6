-- The iteration that a resumed run has reached again, while that is short of its stored trace.
alter table run add column repeated_iteration bigint;
