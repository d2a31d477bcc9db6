-- The best point of a run that has been interrupted, or still could be. It goes once the run has a result.
create table run_checkpoint (
    run_id text collate "C" primary key references run on delete cascade,
    -- An Iterate message with all its weights; empty if the run was handed back before it had one.
    best bytea not null,
    -- The SolveResult with which the run was handed back; otherwise empty.
    result bytea not null
);

-- Set when the same data is uploaded again. Retention spares what has arrived lately.
alter table instance add column uploaded_again_at timestamptz;
