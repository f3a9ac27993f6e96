# Starts throwaway servers on free loopback ports. Sourced by with-services.
# Each start_ function leaves its server's URL in $url.

scratch=$(mktemp -d)
# PostgreSQL and PgBouncer refuse to run as root, so another user must be able to reach their files.
chmod 755 "$scratch"
unprivileged=()
if [ "$(id -u)" = 0 ]; then unprivileged=(setpriv --reuid=nobody --regid=nogroup --clear-groups); fi

pids=()
signals=()
stop_servers() {
  local index
  for index in "${!pids[@]}"; do
    kill "-${signals[index]}" "${pids[index]}" || true
    wait "${pids[index]}" || true
  done 2>/dev/null
  rm -rf "$scratch"
}
trap stop_servers EXIT

free_port() {
  node -e 'const server = net.createServer().listen(0, "127.0.0.1", () => {
    console.log(String(server.address().port));
    server.close();
  })'
}

# Prints the reason if it fails.
log_in() { SERVER_URL=$1 node "$ci/log-in.js"; }

# Usage: set_up <name> <command>. Shows the command's output only if it fails.
set_up() {
  (cd "$scratch" && "${@:2}") >"$scratch/$1.log" 2>&1 ||
    fail "$(cat "$scratch/$1.log")"$'\n'"$1 could not be set up."
}

# Usage: serve <name> <signal that stops it at once> <command>. Returns when $url accepts a login.
serve() {
  local name=$1 pid reason deadline=$((SECONDS + 120))
  (cd "$scratch" && exec "${@:3}") >"$scratch/$name.log" 2>&1 &
  pid=$!
  pids+=("$pid")
  signals+=("$2")
  until reason=$(log_in "$url"); do
    if ! kill -0 "$pid" 2>/dev/null || [ $SECONDS -gt $deadline ]; then
      fail "$(cat "$scratch/$name.log")"$'\n'"$name did not start: $reason"
    fi
    sleep 0.2
  done
  echo "Started $name on port $port." >&2
}

start_postgres() {
  install_program initdb postgresql
  local data="$scratch/postgres" port
  mkdir "$data"
  if [ "$(id -u)" = 0 ]; then chown nobody "$data"; fi
  set_up PostgreSQL "${unprivileged[@]}" initdb -D "$data" -U postgres -A trust -E UTF8 \
    --locale=C.UTF-8 --no-sync
  port=$(free_port)
  url="postgres://postgres@127.0.0.1:$port/postgres"
  # KILL would leave its child processes and its shared memory behind.
  serve PostgreSQL QUIT "${unprivileged[@]}" postgres -D "$data" -h 127.0.0.1 -p "$port" -k ''
}

start_mariadb() {
  install_program mariadbd mariadb-server
  # A server that starts deletes the temporary tables in its tmpdir, so it must not share one.
  mkdir "$scratch/mariadb-tmp"
  local common=(--no-defaults "--datadir=$scratch/mariadb" "--tmpdir=$scratch/mariadb-tmp") port
  set_up MariaDB mariadb-install-db "${common[@]}" --auth-root-authentication-method=normal \
    --skip-test-db
  port=$(free_port)
  url="mysql://root@127.0.0.1:$port/mysql"
  serve MariaDB KILL mariadbd "${common[@]}" "--user=$(id -un)" --bind-address=127.0.0.1 \
    "--port=$port" "--socket=$scratch/mariadb.sock"
}

start_redis() {
  install_program redis-server redis-server
  local port
  port=$(free_port)
  url="redis://127.0.0.1:$port"
  serve Redis KILL redis-server --bind 127.0.0.1 --port "$port" --save ''
}

# Usage: start_mysql_from <name> <conda-forge's package>=<version>
start_mysql_from() {
  local home="$cache/${2/=/-}" folder="$scratch/$1" port
  install_from_conda_forge "$2" "$home"
  mkdir "$folder"
  # The loose- prefix lets 5.7 ignore an option that only 8.4 has.
  local mysqld=("$home/bin/mysqld" --no-defaults "--user=$(id -un)" "--basedir=$home"
    "--datadir=$folder/data" "--tmpdir=$folder" --secure-file-priv=NULL --loose-mysqlx=OFF)
  set_up "$1" "${mysqld[@]}" --initialize-insecure
  port=$(free_port)
  url="mysql://root@127.0.0.1:$port/mysql"
  serve "$1" KILL "${mysqld[@]}" --bind-address=127.0.0.1 "--port=$port" "--socket=$folder/socket"
}

start_mysql() { start_mysql_from MySQL mysql=5.7.20; }

start_mysql8() { start_mysql_from MySQL8 mysql-server=8.4; }

# A replica set of one node, since a standalone server has no transactions.
start_mongodb() {
  local home="$cache/mongodb-8.3" data="$scratch/mongodb" port
  install_from_conda_forge mongodb=8.3 "$home"
  mkdir "$data"
  port=$(free_port)
  # Until the set is initiated, only a direct connection reaches the node.
  url="mongodb://127.0.0.1:$port/?directConnection=true"
  serve MongoDB KILL "$home/bin/mongod" --dbpath "$data" --bind_ip 127.0.0.1 --port "$port" \
    --nounixsocket --replSet test --wiredTigerCacheSizeGB 0.25 --setParameter enableTestCommands=1
  url="mongodb://127.0.0.1:$port"
  set_up MongoDB-replica-set node "$ci/initiate-replica-set.js" "$url"
}

# TEST_POSTGRES_URL, with another host and port.
postgres_url_at() {
  node -p 'Object.assign(new URL(process.env.TEST_POSTGRES_URL), { host: process.argv[1] }).href' "$1"
}

# Stands in front of TEST_POSTGRES_URL, and also leaves its host and port in $host.
start_pgbouncer() {
  install_program pgbouncer pgbouncer
  local pg_host pg_port pg_user pg_password port
  read -r pg_host pg_port pg_user pg_password < <(node -p '
    const url = new URL(process.env.TEST_POSTGRES_URL);
    [url.hostname, url.port || 5432, url.username, decodeURIComponent(url.password)].join(" ")')
  echo "\"$pg_user\" \"$pg_password\"" >"$scratch/users.txt"
  port=$(free_port)
  cat >"$scratch/pgbouncer.ini" <<INI
[databases]
* = host=$pg_host port=$pg_port
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $port
unix_socket_dir =
auth_type = trust
auth_file = $scratch/users.txt
pool_mode = transaction
default_pool_size = 30
max_client_conn = 300
INI
  host="127.0.0.1:$port"
  url=$(postgres_url_at "$host")
  serve PgBouncer KILL "${unprivileged[@]}" pgbouncer "$scratch/pgbouncer.ini"
}
