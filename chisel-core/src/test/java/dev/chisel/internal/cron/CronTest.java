package dev.chisel.internal.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchIllegalArgumentException;

import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** 1 January 2030 is a Tuesday. */
class CronTest {
  private static final LocalDateTime START = LocalDateTime.parse("2029-12-31T23:59:59");

  private static Stream<LocalDateTime> ticks(Cron cron) {
    return Stream.iterate(cron.next(START), Objects::nonNull, cron::next);
  }

  /** Returns as many days as are expected, without the year if it is 2030. */
  private static String days(Cron cron, String expected) {
    return ticks(cron)
        .limit(expected.split(" ", -1).length)
        .map(tick -> tick.toLocalDate().toString().replace("2030-", ""))
        .collect(Collectors.joining(" "));
  }

  /** Returns the spellings that the refusal of an expression offers. */
  static List<String> spellings(IllegalArgumentException refusal) {
    return Pattern.compile("write \"([^\"]*)\"")
        .matcher(refusal.getMessage())
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          0 9 15,L * *           ; 01-15 01-31 02-15 02-28
          0 9 1W,LW * *          ; 01-01 01-31 02-01 02-28 03-01 03-29
          0 9 L-2,L * *          ; 01-29 01-31 02-26 02-28
          0 9 30W * *            ; 01-30 03-29 04-30 05-30 06-28
          0 9 31W * *            ; 01-31 03-29 05-31
          0 9 1W 6,9 *           ; 06-03 09-02
          0 9 L-30 * *           ; 01-01 03-01 05-01
          0 0 9 L-1W * ?         ; 01-30 02-27 03-29
          0 9 30-2 * *           ; 01-01 01-02 01-30 01-31 02-01
          0 9 1 NOV-FEB *        ; 01-01 02-01 11-01 12-01
          0 9 1 jan/3 *          ; 01-01 04-01 07-01
          0 9 1 Sept *           ; 09-01
          0 9 * * FRI-MON        ; 01-04 01-05 01-06 01-07 01-11
          0 9 * * 6-1            ; 01-05 01-06 01-07 01-12
          0 9 * * FRI-TUE/2      ; 01-01 01-04 01-06 01-08
          0 9 * * SUN-SUN        ; 01-06 01-13
          0 9 * * Tues,Thurs     ; 01-01 01-03 01-08
          0 9 * * */2            ; 01-01 01-03 01-05 01-06
          0 0 9 * * */2          ; 01-02 01-04 01-06 01-07
          0 9 * * FRIL,MON#1     ; 01-07 01-25 02-04
          0 9 * * 5#5            ; 03-29 05-31
          0 9 13 * FRI           ; 01-04 01-11 01-13 01-18
          0 0 9 13 * FRI         ; 09-13 12-13
          0 0 8 1-7 * SAT        ; 01-05 02-02 03-02
          0 0 9 29 2 MON         ; 2044-02-29 2072-02-29 2112-02-29
          0 0 9 * * 2            ; 01-01 01-08
          0 9 ? * 2              ; 01-01 01-08
          0 0 9 ? * 2 *          ; 01-07 01-14
          0 0 9 ? * 6L 2031      ; 2031-01-31 2031-02-28
          0 0 9 ? * 6#3 *        ; 01-18 02-15
          0 0 9 ? * 0            ; 01-06 01-13
          0 0 9 ? * 1-7          ; 01-01 01-02
          0 0 9 ? * L            ; 01-05 01-12
          0 0 9 ? * MON-FRI/2    ; 01-02 01-04 01-07
          0 0 9 1 1 ? 2031/40    ; 2031-01-01 2071-01-01 2111-01-01
          """)
  void anExpressionTicksOnTheDaysThatItsDialectMeans(String expression, String expected) {
    Cron cron = Cron.parse(expression);

    assertThat(days(cron, expected)).isEqualTo(expected);
    assertThat(days(Cron.ofStored(cron.stored()), expected)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          0 22-2 * * *     ; 00:00 01:00 02:00 22:00 23:00 00:00
          0 21-4/3 * * *   ; 00:00 03:00 21:00 00:00
          58-1 9 * * *     ; 09:00 09:01 09:58 09:59
          */60 * * * *     ; 00:00 01:00 02:00
          0 */24 * * *     ; 00:00 00:00
          5/20 * * * *     ; 00:05 00:25 00:45 01:05
          0 /25 * * * ?    ; 00:00 00:25 00:50 01:00
          0|30 9|17 * * *  ; 09:00 17:30 09:00
          """)
  void anExpressionTicksAtTheTimesThatItMeans(String expression, String expected) {
    List<String> times = List.of(expected.split(" ", -1));

    assertThat(ticks(Cron.parse(expression)).limit(times.size()))
        .map(tick -> tick.toLocalTime().toString())
        .isEqualTo(times);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"*/5 9-17 1,15 * *\"",
        "'*/5 9-17 1,15 * *',",
        "`*/5 9-17 1,15 * *`.",
        "“*/5 9–17 1,15 * *”;",
        "*/5 9 - 17 1, 15 * *",
        "*\\/5 9−17 1,15 \\* \\*",
        "\uFEFF*/5\u00A09-17\t1,15\u200B * *\r\n",
        "＊/５\u30009-17 1，15 ∗ ∗",
        "*/5 9-17 1,15 * * # office hours"
      })
  void whatPastingAddsIsDropped(String pasted) {
    assertThat(Cron.parse(pasted).stored()).isEqualTo("*/5 9-17 1,15 * *");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          0 0 9 ? * 2      ; 0 0 9 ? * TUE                 ; 0 0 9 ? * MON
          0 0 9 ? * 2-6    ; 0 0 9 ? * TUE,WED,THU,FRI,SAT ; 0 0 9 ? * MON,TUE,WED,THU,FRI
          0 15 10 ? * 6L   ; 0 15 10 ? * SATL              ; 0 15 10 ? * FRIL
          0 15 10 ? * 6#3  ; 0 15 10 ? * SAT#3             ; 0 15 10 ? * FRI#3
          0 0 9 ? * */2    ; 0 0 9 ? * MON,WED,FRI,SUN     ; 0 0 9 ? * SUN,TUE,THU,SAT
          0 9 */2 * 1      ; 0 0 9 */2 * MON               ; 0 9 1-31/2 * MON
          0 9 1-7 * */7    ; 0 0 9 1-7 * SUN               ; 0 9 1-7 * SUN
          0 12 * * ? *     ; 0 0 12 * * ? *                ; 0 12 * * * *
          * /5 * * * *     ; */5 * * * *                   ; * */5 * * * *
          0 * /2 * * *     ; 0 */2 * * *                   ; 0 * */2 * * *
          0 9-17 /2 * * *  ; 0 9-17/2 * * *                ; 0 9-17 */2 * * *
          """)
  void anExpressionWithTwoReadingsIsRefusedWithASpellingOfEach(
      String expression, String first, String second) {
    List<String> offered = spellings(catchIllegalArgumentException(() -> Cron.parse(expression)));

    assertThat(offered).containsExactly(first, second);
    assertThat(ticks(Cron.parse(first)).limit(9).toList())
        .isNotEqualTo(ticks(Cron.parse(second)).limit(9).toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          */90 * * * *               ; use Schedule.every
          @every 5m                  ; use Schedule.every
          CRON_TZ=UTC 0 9 * * *      ; second argument
          0 9 * * * /bin/backup      ; remove the command
          0 18 ? * MON-FRI *         ; write "0 0 18 ? * MON-FRI *"
          0 0 9 * * 2 2030           ; need a ?
          0 0 9 ? * 0 *              ; from 1 to 7
          0 0 9 * * ? 2031-2030      ; ends before it starts
          0 0 9 29 2 ? 2031          ; no date ever matches
          0 0 9 1-7 * MON#2          ; no date ever matches
          0 9 30W 2 *                ; no date ever matches
          0 9 1-5W * *               ; one of the forms
          0 9 W * *                  ; one of the forms
          0 9 L-31 * *               ; one of the forms
          0 9 * * L                  ; SATL
          0 9 * * MON#6              ; from 1 to 5
          0 9 1,,2 * *               ; the day ""
          H 9 * * *                  ; the minute "H"
          0 99999999999 * * *        ; from 0 to 23
          """)
  void aRefusalSaysWhatIsWrong(String expression, String advice) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Cron.parse(expression))
        .withMessageContaining(advice);
  }

  /** The days are those on which version 0.1.0 ticks. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          0 0 9 ? * 2        ; 01-01 01-08
          0 0 9 ? * 6#3      ; 01-19 02-16
          0 0 8 1-2 * SAT    ; 01-01 01-02 01-05 01-12
          0 9 */10 * MON     ; 01-01 01-07 01-11 01-14
          0 0 9 * * */2      ; 01-01 01-03 01-05 01-06
          0 0 9 * ? *        ; 01-01 01-02
          0 9 * * L          ; 01-06 01-13
          0 9 * * SUN-SUN    ; 01-01 01-02
          0 9 * * 7/3        ; 01-02 01-05 01-06
          0 9 1 * MON#6      ; 01-01 02-01
          0 9 31L * *        ; 01-31 02-28
          """)
  void anExpressionStoredByTheFirstVersionKeepsItsMeaning(String stored, String expected) {
    Cron cron = Cron.ofStored(stored);

    assertThat(days(cron, expected)).isEqualTo(expected);
    assertThat(cron.stored()).isEqualTo(stored);
  }

  /** Version 0.1.0 refuses whatever starts with an at sign and is not one of its macros. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0 9 15,L * *",
        "0 9 1W,15W * *",
        "0 9 30W * *",
        "0 0 8 1-7 * SAT",
        "0 0 9 * * */2",
        "0 0 9 ? * L",
        "0 9 * * SUN-SUN"
      })
  void whatTheFirstVersionWouldMisreadIsStoredSoThatItRefusesIt(String expression) {
    assertThat(Cron.parse(expression).stored()).isEqualTo("@2 " + expression);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "@daily",
        "0 9 1 * mon",
        "0 0 9 ? * MON-FRI",
        "0 0 9 * * 1-5",
        "0 9 15W * *",
        "0 9 L * *"
      })
  void whatTheFirstVersionReadsRightIsStoredAsItWasThen(String expression) {
    assertThat(Cron.parse(expression).stored()).isEqualTo(expression);
  }

  @Test
  void aHashBetweenSpacesNumbersAWeekdayUnlessACommentFollows() {
    assertThat(Cron.parse("0 0 8 ? * SAT # 1")).hasToString("0 0 8 ? * SAT#1");
    assertThat(Cron.parse("0 0 8 ? * SAT# 1 2030")).hasToString("0 0 8 ? * SAT#1 2030");
    assertThat(Cron.parse("0 8 * * SAT # 1 hour early")).hasToString("0 8 * * SAT");
  }
}
