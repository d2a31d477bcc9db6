-- Columns of type bytea hold facet.v1 messages. Everything that is filtered, sorted or reported has a column of its own.

create table instance (
    id text collate "C" primary key,
    number bigint generated always as identity unique,
    description bytea not null,
    content_sha256 text not null,
    created_at timestamptz not null
);

create table instance_piece (
    instance_id text collate "C" not null references instance on delete cascade,
    number integer not null,
    piece bytea not null,
    primary key (instance_id, number)
);

-- Doubles hardly compress, and trying halves the speed of an upload.
alter table instance_piece alter column piece set storage external;

create table benchmark (
    id text collate "C" primary key,
    number bigint generated always as identity unique,
    suite text not null,
    definition bytea not null,
    provenance bytea not null,
    state text not null,
    failure text not null,
    created_at timestamptz not null
);

create index on benchmark (suite, number);

-- Keeps the instances of a benchmark from being deleted before its runs exist.
create table benchmark_instance (
    benchmark_id text collate "C" not null references benchmark on delete cascade,
    instance_id text collate "C" not null references instance,
    primary key (instance_id, benchmark_id)
);

create table run (
    id text collate "C" primary key,
    number bigint generated always as identity unique,
    request_id text unique,
    request_digest text not null,
    spec bytea not null,
    instance_id text collate "C" references instance,
    problem text not null,
    method text not null,
    name text collate "C" not null,
    tags text[] not null,
    -- queued, running, failed, or the result's status.
    status text not null,
    message text not null,
    refused boolean not null,
    rerunnable boolean not null,
    cancel_requested boolean not null,
    -- Rises whenever a server takes the run up. Only the holder of the current number may write.
    attempt integer not null,
    interruptions integer not null,
    -- Set while a client evaluates the objective; such a run is failed once this passes.
    lease_ends_at timestamptz,
    -- NaN until there is an iterate; while running, the newest stored iterate's.
    objective double precision not null,
    gap double precision not null,
    iterations bigint not null,
    seconds double precision not null,
    variables integer not null,
    support integer not null,
    trace_length bigint not null,
    provenance bytea not null,
    version text not null,
    machine text not null,
    benchmark_id text collate "C" references benchmark on delete cascade,
    benchmark_case text not null,
    benchmark_method text not null,
    repetition integer not null,
    created_at timestamptz not null,
    started_at timestamptz,
    ended_at timestamptz
);

create index on run (problem, number);
create index on run (method, number);
create index on run (status, number);
create index on run (instance_id, number);
create index on run (name, number);
create index on run (created_at);
create index on run (objective, number);
create index on run (gap, number);
create index on run (seconds, number);
create index on run (benchmark_id, number) where benchmark_id is not null;
create index on run using gin (tags) with (fastupdate = off);

-- Solutions and traces lie apart, so that listing runs never touches them.
create table run_result (
    run_id text collate "C" primary key references run on delete cascade,
    result bytea not null
);

create table iterate (
    run_id text collate "C" not null references run on delete cascade,
    sequence bigint not null,
    iteration bigint not null,
    objective double precision not null,
    gap double precision not null,
    seconds double precision not null,
    step text not null,
    step_length double precision not null,
    support integer not null,
    active_set integer not null,
    epsilon double precision not null,
    weights bytea not null,
    primary key (run_id, sequence)
);

-- db-scheduler's queue.
create table scheduled_tasks (
    task_name text not null,
    task_instance text not null,
    task_data bytea,
    execution_time timestamptz not null,
    picked boolean not null,
    picked_by text,
    last_success timestamptz,
    last_failure timestamptz,
    consecutive_failures integer,
    last_heartbeat timestamptz,
    version bigint not null,
    priority smallint,
    primary key (task_name, task_instance)
);

create index on scheduled_tasks (execution_time);
create index on scheduled_tasks (last_heartbeat);

-- The views are the documented way in for psql and Grafana.
create view benchmark_results as
select benchmark.suite, benchmark.id as benchmark_id, run.benchmark_case as case_name, run.benchmark_method as method,
       run.repetition, run.status, run.status in ('optimal', 'stationary', 'target_reached') as solved,
       run.seconds, run.objective, run.gap, run.iterations, run.version, run.machine, run.id as run_id, run.created_at
from run join benchmark on benchmark.id = run.benchmark_id
where run.ended_at is not null;

create view benchmark_summary as
select suite, benchmark_id, case_name, method, min(version) as version, min(machine) as machine,
       min(created_at) as created_at, count(*) as repetitions, bool_and(solved) as solved,
       percentile_cont(0.5) within group (order by seconds) as median_seconds,
       min(seconds) as least_seconds, max(seconds) as most_seconds, min(objective) as best_objective
from benchmark_results
group by suite, benchmark_id, case_name, method;
