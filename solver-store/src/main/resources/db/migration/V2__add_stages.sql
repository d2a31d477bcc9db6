-- A Stage message where the iterate reports a finished part of its run, such as a step of cross-validation.
alter table iterate add column stage bytea not null default '';
