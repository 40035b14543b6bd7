// What the well-known images make of their variables. Adding an image is adding a row.

import { type Name, ownNames } from "../../source/provenance/name";

/** Variables that mean the same. The first one that is set counts. */
type Spellings = readonly Name[];

export interface Account {
  /** The variables that name the user, or a name that is fixed. */
  readonly user: Spellings | string;
  readonly password: Spellings;
  /** The flag of the command that sets the password, where no variable does. */
  readonly passwordFlag?: RegExp;
}

/** What an image does when it is started with its own entry point and command. */
export interface Server {
  /** Matches the scheme of its URLs, and the names of its variables and of other images of the same program. */
  readonly words: RegExp;
  /** A command that starts with one of these, or with a flag, still starts the server. */
  readonly programs: readonly string[];
  /** The port that clients use, and then others that it may listen on. */
  readonly ports: readonly [number, ...number[]];
  /** What moves the first of them. */
  readonly portVariable?: Spellings;
  readonly portFlag?: RegExp;
  readonly accounts?: readonly Account[];
  /** The database that it creates, and those that are there anyway. Not set if any name will do. */
  readonly database?: { readonly name: Spellings; readonly builtIn: readonly string[] };
  /** The database that holds the accounts, which a URL with another database must name as its `authSource`. */
  readonly loginDatabase?: string;
  /** It reads these only while its data volume is new. */
  readonly firstStart?: readonly Name[];
  /** It reads these at every start. */
  readonly everyStart?: readonly Name[];
  /** It reads these from a file too, if `NAME_FILE` is set. */
  readonly fromFile?: readonly Name[];
  /** Whether `NAME_FILE` wins over `NAME`. Most images refuse the two together. */
  readonly fileWins?: boolean;
  readonly defaults?: Readonly<Record<string, string>>;
  /** It will not set up a new volume without one of these, unless `passwordless` holds. */
  readonly needsOneOf?: readonly Name[];
  /** The variables, with their values, by which it does without a password. */
  readonly passwordless?: readonly (readonly [Spellings, RegExp])[];
  /** Two variables of which one alone is refused, or has no effect. */
  readonly pair?: { readonly names: readonly [Spellings, Spellings]; readonly alone: "refused" | "ignored" };
  /** It refuses this variable if it names the superuser. */
  readonly notRoot?: Spellings;
  /** It refuses these, apart from the old tags that match `readBy`. */
  readonly retired?: { readonly names: readonly Name[]; readonly readBy: RegExp };
}

export interface KnownImage {
  /** Its name on Docker Hub, then those of images that are built on it and keep its entry point. */
  readonly names: readonly string[];
  /** The repository whose Dockerfiles and entry point the row was read from. */
  readonly source: string;
  /** The names that its own ENV sets, apart from PATH. */
  readonly env: readonly Name[];
  readonly server?: Server;
}

const JAVA_ENV = ownNames("JAVA_HOME JAVA_VERSION LANG");
const PHP_ENV =
  ownNames(`PHP_VERSION PHP_INI_DIR PHPIZE_DEPS PHP_CFLAGS PHP_CPPFLAGS PHP_LDFLAGS PHP_URL PHP_SHA256 GPG_KEYS
  APACHE_CONFDIR APACHE_ENVVARS`);
const DOTNET_ENV = ownNames("APP_UID ASPNETCORE_HTTP_PORTS DOTNET_RUNNING_IN_CONTAINER DOTNET_VERSION");

const POSTGRES_FILES = ownNames("POSTGRES_USER POSTGRES_PASSWORD POSTGRES_DB POSTGRES_INITDB_ARGS");
const MYSQL_FILES = ownNames("MYSQL_ROOT_PASSWORD MYSQL_ROOT_HOST MYSQL_DATABASE MYSQL_USER MYSQL_PASSWORD");
const MYSQL_SWITCHES = ownNames("MYSQL_ALLOW_EMPTY_PASSWORD MYSQL_RANDOM_ROOT_PASSWORD MYSQL_INITDB_SKIP_TZINFO");
const MARIADB_FILES = [
  ...ownNames(`MARIADB_ROOT_PASSWORD MARIADB_ROOT_HOST MARIADB_DATABASE MARIADB_USER MARIADB_PASSWORD
    MARIADB_ROOT_PASSWORD_HASH MARIADB_PASSWORD_HASH MARIADB_USER_HOST`),
  ...MYSQL_FILES,
];
const MONGO_FILES = ownNames("MONGO_INITDB_ROOT_USERNAME MONGO_INITDB_ROOT_PASSWORD");
const WORDPRESS_FILES = ownNames(`WORDPRESS_DB_HOST WORDPRESS_DB_USER WORDPRESS_DB_PASSWORD WORDPRESS_DB_NAME
  WORDPRESS_DB_CHARSET WORDPRESS_DB_COLLATE WORDPRESS_TABLE_PREFIX WORDPRESS_DEBUG WORDPRESS_CONFIG_EXTRA`);

const MYSQL_PROTOCOL = {
  words: /mysql|mariadb/i,
  ports: [3306, 33060],
  portVariable: ownNames("MYSQL_TCP_PORT"),
  portFlag: /(?:--port[= ]|-P ?)/,
} as const;
const MYSQL_DATABASES = ["mysql", "information_schema", "performance_schema", "sys"];

const REDIS_PROTOCOL = {
  words: /redis|valkey/i,
  ports: [6379, 16379],
  portFlag: /--port /,
  accounts: [{ user: "default", password: [], passwordFlag: /--requirepass / }],
} as const;

const IMAGES: readonly KnownImage[] = [
  {
    names: ["postgres", "postgis/postgis", "pgvector/pgvector", "timescale/timescaledb"],
    source: "docker-library/postgres",
    env: ownNames("PG_MAJOR PG_VERSION PGDATA LANG GOSU_VERSION DOCKER_PG_LLVM_DEPS"),
    server: {
      words: /postgres|postgis|pgsql|^pg/i,
      programs: ["postgres"],
      ports: [5432],
      portVariable: ownNames("PGPORT"),
      portFlag: /(?:-p ?|(?:--|-c ?)port=)/,
      accounts: [{ user: ownNames("POSTGRES_USER"), password: ownNames("POSTGRES_PASSWORD") }],
      database: { name: ownNames("POSTGRES_DB POSTGRES_USER"), builtIn: ["postgres", "template1"] },
      firstStart: [...POSTGRES_FILES, ...ownNames("POSTGRES_HOST_AUTH_METHOD POSTGRES_INITDB_WALDIR")],
      fromFile: POSTGRES_FILES,
      defaults: { POSTGRES_USER: "postgres" },
      needsOneOf: ownNames("POSTGRES_PASSWORD"),
      passwordless: [[ownNames("POSTGRES_HOST_AUTH_METHOD"), /^trust$/]],
    },
  },
  {
    names: ["mysql"],
    source: "docker-library/mysql",
    env: ownNames("MYSQL_MAJOR MYSQL_VERSION GOSU_VERSION"),
    server: {
      ...MYSQL_PROTOCOL,
      programs: ["mysqld"],
      accounts: [
        { user: ownNames("MYSQL_USER"), password: ownNames("MYSQL_PASSWORD") },
        { user: "root", password: ownNames("MYSQL_ROOT_PASSWORD") },
      ],
      database: { name: ownNames("MYSQL_DATABASE"), builtIn: MYSQL_DATABASES },
      firstStart: [...MYSQL_FILES, ...MYSQL_SWITCHES, ...ownNames("MYSQL_ONETIME_PASSWORD")],
      fromFile: MYSQL_FILES,
      needsOneOf: ownNames("MYSQL_ROOT_PASSWORD"),
      passwordless: [[ownNames("MYSQL_ALLOW_EMPTY_PASSWORD MYSQL_RANDOM_ROOT_PASSWORD"), /./]],
      pair: { names: [ownNames("MYSQL_USER"), ownNames("MYSQL_PASSWORD")], alone: "ignored" },
      notRoot: ownNames("MYSQL_USER"),
    },
  },
  {
    names: ["mariadb"],
    source: "MariaDB/mariadb-docker",
    env: ownNames("MARIADB_VERSION LANG GOSU_VERSION"),
    server: {
      ...MYSQL_PROTOCOL,
      programs: ["mariadbd", "mysqld"],
      accounts: [
        { user: ownNames("MARIADB_USER MYSQL_USER"), password: ownNames("MARIADB_PASSWORD MYSQL_PASSWORD") },
        { user: "root", password: ownNames("MARIADB_ROOT_PASSWORD MYSQL_ROOT_PASSWORD") },
      ],
      database: { name: ownNames("MARIADB_DATABASE MYSQL_DATABASE"), builtIn: MYSQL_DATABASES },
      firstStart: [
        ...MARIADB_FILES,
        ...ownNames("MARIADB_ALLOW_EMPTY_ROOT_PASSWORD MARIADB_RANDOM_ROOT_PASSWORD MARIADB_INITDB_SKIP_TZINFO"),
        ...MYSQL_SWITCHES,
      ],
      everyStart: ownNames("MARIADB_AUTO_UPGRADE"),
      fromFile: MARIADB_FILES,
      needsOneOf: ownNames("MARIADB_ROOT_PASSWORD MYSQL_ROOT_PASSWORD MARIADB_ROOT_PASSWORD_HASH"),
      passwordless: [
        [ownNames("MARIADB_ALLOW_EMPTY_ROOT_PASSWORD MYSQL_ALLOW_EMPTY_PASSWORD"), /./],
        [ownNames("MARIADB_RANDOM_ROOT_PASSWORD MYSQL_RANDOM_ROOT_PASSWORD"), /./],
      ],
      pair: {
        names: [ownNames("MARIADB_USER MYSQL_USER"), ownNames("MARIADB_PASSWORD MYSQL_PASSWORD MARIADB_PASSWORD_HASH")],
        alone: "ignored",
      },
    },
  },
  {
    names: ["mongo"],
    source: "docker-library/mongo",
    env: ownNames("MONGO_MAJOR MONGO_VERSION MONGO_PACKAGE HOME GOSU_VERSION"),
    server: {
      words: /mongo/i,
      programs: ["mongod"],
      ports: [27017, 27018, 27019],
      portFlag: /--port[= ]/,
      accounts: [{ user: ownNames("MONGO_INITDB_ROOT_USERNAME"), password: ownNames("MONGO_INITDB_ROOT_PASSWORD") }],
      loginDatabase: "admin",
      firstStart: [...MONGO_FILES, ...ownNames("MONGO_INITDB_DATABASE")],
      fromFile: MONGO_FILES,
      pair: {
        names: [ownNames("MONGO_INITDB_ROOT_USERNAME"), ownNames("MONGO_INITDB_ROOT_PASSWORD")],
        alone: "refused",
      },
    },
  },
  {
    names: ["redis"],
    source: "redis/docker-library-redis",
    env: ownNames("REDIS_VERSION"),
    server: { ...REDIS_PROTOCOL, programs: ["redis-server"] },
  },
  {
    names: ["valkey/valkey"],
    source: "valkey-io/valkey-container",
    env: ownNames("VALKEY_VERSION"),
    server: { ...REDIS_PROTOCOL, programs: ["valkey-server"], everyStart: ownNames("VALKEY_EXTRA_FLAGS") },
  },
  {
    names: ["rabbitmq"],
    source: "docker-library/rabbitmq",
    env: ownNames("RABBITMQ_VERSION RABBITMQ_HOME RABBITMQ_DATA_DIR HOME LANG"),
    server: {
      words: /amqp|rabbit/i,
      programs: ["rabbitmq-server"],
      ports: [5672, 5671, 15672, 15671, 15692, 25672, 4369, 1883, 8883, 5552, 61613, 61614, 15674, 15675],
      portVariable: ownNames("RABBITMQ_NODE_PORT"),
      accounts: [{ user: ownNames("RABBITMQ_DEFAULT_USER"), password: ownNames("RABBITMQ_DEFAULT_PASS") }],
      database: { name: ownNames("RABBITMQ_DEFAULT_VHOST"), builtIn: [] },
      firstStart: ownNames("RABBITMQ_DEFAULT_USER RABBITMQ_DEFAULT_PASS RABBITMQ_DEFAULT_VHOST"),
      defaults: { RABBITMQ_DEFAULT_USER: "guest", RABBITMQ_DEFAULT_PASS: "guest", RABBITMQ_DEFAULT_VHOST: "/" },
      retired: {
        names: ownNames(`RABBITMQ_DEFAULT_PASS_FILE RABBITMQ_DEFAULT_USER_FILE RABBITMQ_VM_MEMORY_HIGH_WATERMARK
          RABBITMQ_SSL_CACERTFILE RABBITMQ_SSL_CERTFILE RABBITMQ_SSL_DEPTH RABBITMQ_SSL_FAIL_IF_NO_PEER_CERT
          RABBITMQ_SSL_KEYFILE RABBITMQ_SSL_VERIFY RABBITMQ_MANAGEMENT_SSL_CACERTFILE RABBITMQ_MANAGEMENT_SSL_CERTFILE
          RABBITMQ_MANAGEMENT_SSL_DEPTH RABBITMQ_MANAGEMENT_SSL_FAIL_IF_NO_PEER_CERT RABBITMQ_MANAGEMENT_SSL_KEYFILE
          RABBITMQ_MANAGEMENT_SSL_VERIFY`),
        readBy: /:3\.[0-8](?!\d)/,
      },
    },
  },
  {
    names: ["wordpress"],
    source: "docker-library/wordpress",
    env: PHP_ENV,
    server: {
      words: /wordpress|^wp_/i,
      programs: ["apache2-foreground", "php-fpm"],
      ports: [80, 443, 9000],
      everyStart: WORDPRESS_FILES,
      fromFile: WORDPRESS_FILES,
      fileWins: true,
      defaults: { WORDPRESS_DB_NAME: "wordpress" },
    },
  },
  { names: ["python"], source: "docker-library/python", env: ownNames("PYTHON_VERSION PYTHON_SHA256 GPG_KEY LANG") },
  { names: ["node"], source: "nodejs/docker-node", env: ownNames("NODE_VERSION YARN_VERSION") },
  {
    names: ["ruby"],
    source: "docker-library/ruby",
    env: ownNames("RUBY_VERSION GEM_HOME BUNDLE_APP_CONFIG BUNDLE_SILENCE_ROOT_WARNING LANG"),
  },
  { names: ["golang"], source: "docker-library/golang", env: ownNames("GOLANG_VERSION GOPATH GOTOOLCHAIN") },
  { names: ["rust"], source: "rust-lang/docker-rust", env: ownNames("RUST_VERSION CARGO_HOME RUSTUP_HOME") },
  { names: ["php"], source: "docker-library/php", env: PHP_ENV },
  { names: ["eclipse-temurin"], source: "adoptium/containers", env: JAVA_ENV },
  { names: ["openjdk"], source: "docker-library/openjdk", env: JAVA_ENV },
  { names: ["maven"], source: "carlossg/docker-maven", env: [...JAVA_ENV, ...ownNames("MAVEN_HOME MAVEN_CONFIG")] },
  {
    names: ["tomcat"],
    source: "docker-library/tomcat",
    env: [...JAVA_ENV, ...ownNames("CATALINA_HOME TOMCAT_MAJOR TOMCAT_VERSION TOMCAT_NATIVE_LIBDIR LD_LIBRARY_PATH")],
  },
  {
    names: ["nginx"],
    source: "nginxinc/docker-nginx",
    env: ownNames("NGINX_VERSION NJS_VERSION NJS_RELEASE PKG_RELEASE DYNPKG_RELEASE"),
  },
  { names: ["httpd"], source: "docker-library/httpd", env: ownNames("HTTPD_VERSION HTTPD_PREFIX") },
  { names: ["mcr.microsoft.com/dotnet/runtime"], source: "dotnet/dotnet-docker", env: DOTNET_ENV },
  {
    names: ["mcr.microsoft.com/dotnet/aspnet", "mcr.microsoft.com/dotnet/sdk"],
    source: "dotnet/dotnet-docker",
    env: [...DOTNET_ENV, ...ownNames("ASPNET_VERSION")],
  },
];

const BY_NAME = new Map(IMAGES.flatMap((image) => image.names.map((name) => [name, image] as const)));

/** The row of an image, under any tag, also from a mirror of the official ones. */
export const knownImage = (image: string): KnownImage | undefined =>
  BY_NAME.get(image.replace(/^(?:.*\/)?library\/|^(?:index\.)?docker\.io\/|(?::[\w.-]*)?(?:@.*)?$/g, ""));

/** The kind of data server that a scheme, a variable or an image is named after. */
export const serverNamedIn = (text: string): Server | undefined =>
  IMAGES.find(({ server }) => server?.accounts && server.words.test(text))?.server;
