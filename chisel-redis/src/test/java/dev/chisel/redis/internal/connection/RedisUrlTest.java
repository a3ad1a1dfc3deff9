package dev.chisel.redis.internal.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lettuce.core.RedisCredentials;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedisUrlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          redis://cache                               | redis://cache:6379
          `  REDIS://cache:7000/ `                    | redis://cache:7000
          "redis://cache:7000/2"                      | redis://cache:7000/2
          cache:7000                                  | redis://cache:7000
          “rediss://:p@cache”                         | rediss://cache:6379
          <rediss://:p@cache>                         | rediss://cache:6379
          redis://redis:/p@cache                      | redis://cache:6379
          my_redis_1                                  | redis://my_redis_1:6379
          rediss://u:p@[::1]:7000?db=3&timeout=5s     | rediss://[::1]:7000/3
          valkey://cache                              | redis://cache:6379
          valkeys://cache                             | rediss://cache:6379
          redis+ssl://cache                           | rediss://cache:6379
          redis+tls://cache                           | rediss://cache:6379
          valkeys-sentinel://a#main                   | rediss-sentinel://a:26379#main
          redis://cache?timeout=5s;database=2         | redis://cache:6379/2
          redis://cache/2?db=2&libraryName=shop       | redis://cache:6379/2
          redis://u:p@cache?clientName=shop%40eu      | redis://cache:6379
          redis-sentinel://a?sentinelPassword=x;y=z#m | redis-sentinel://a:26379#m
          redis://a:7000, b:7001                      | redis://a:7000,b:7001
          redis-sentinel://p@a,b:26380/1#main         | redis-sentinel://a:26379,b:26380/1#main
          redis-sentinel://a?sentinelMasterId=main    | redis-sentinel://a:26379#main
          """)
  void aUrlIsReadAsItWasMeantAndShownWithoutCredentials(String typed, String shown) {
    assertThat(RedisUrl.parse(typed)).hasToString(shown);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          redis://secret@h                |     | secret
          redis://:secret@h               |     | secret
          app:secret@h                    | app | secret
          redis://app:p@ss/w:o#r?d+@h/1   | app | p@ss/w:o#r?d+
          redis://app:p%40ss%20w%C3%B6+@h | app | p@ss wö+
          redis://:100%sure%20@h          |     | 100%sure%20
          redis://:a%abz@h                |     | a%abz
          """)
  @SuppressWarnings("deprecation") // The only way to read credentials that Lettuce 6.6 also has.
  void aPasswordWorksEscapedOrAsItStands(String typed, String user, String password) {
    RedisUrl url = RedisUrl.parse(typed);

    RedisCredentials sent =
        url.settingsFor(url.hosts().get(0)).getCredentialsProvider().resolveCredentials().block();

    assertThat(sent.getUsername()).isEqualTo(user);
    assertThat(new String(sent.getPassword())).isEqualTo(password);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                               | no host
          redis://:hunter2@                                | no host
          http://:hunter2@h                                | scheme
          redis://app:hunter2                              | a host must look like
          redis://h:70000                                  | port
          redis://h/hunter2                                | database
          redis://h?password=hunter2                       | option
          redis://h?timeout=5s;password=hunter2            | separate options with &
          redis://h?timeout=5s?database=2                  | separate options with &
          redis://h/1?database=2                           | two databases
          redis://h?db=1&db=2                              | db twice
          redis://app:hunter2@h?clientName=shop@eu         | %40
          redis://h?timeout=5s;clientName=shop@hunter2     | %40
          redis://h:6379?password=a@hunter2                | %40
          redis://app:p@h?client_name=a@hunter2            | %40
          REDIS_URL=rediss://app:hunter2@h                 | begin with its scheme
          redis-cli --tls -u redis://app:hunter2@h         | begin with its scheme
          rediss:/app:hunter2@h                            | begin with its scheme
          rediss//app:hunter2@h                            | begin with its scheme
          redis://rediss://app:hunter2@h                   | begin with its scheme
          redis://:hunter2@a,redis://:hunter2@b            | commas after the @
          redis://h?ssl=true                               | rediss://
          redis-socket:///run/redis.sock                   | Lettuce client
          redis://h?verifyPeer=none                        | rediss://
          rediss://h?cacert=missing.pem                    | cannot be read
          redis-sentinel://:hunter2@h                      | name the primary
          redis://h#main                                   | redis-sentinel://
          redis-sentinel://h?sentinelPassword=a@hunter2#m  | %40
          """)
  void aBadUrlIsRefusedWithTheCauseAndWithoutThePassword(String typed, String cause) {
    assertThatThrownBy(() -> RedisUrl.parse(typed))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("hunter2");
  }
}
