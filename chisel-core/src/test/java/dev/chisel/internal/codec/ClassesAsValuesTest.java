package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonPOJOBuilder;
import dev.chisel.Codec;
import dev.chisel.Payload;
import dev.chisel.TypeRef;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

@SuppressWarnings({"UnusedMethod", "UnusedVariable"}) // the codec uses them
class ClassesAsValuesTest {
  private Values values = new Values(Codec.jackson(), 100_000).strict();

  private String json(Object value, Type type) throws ValueException {
    values.requireUsable(type);
    return new String(values.encode(value, type), UTF_8).replace('"', '\'');
  }

  private <T> T read(String json, Class<T> type) throws ValueException {
    return type.cast(values.decode(json.replace('\'', '"').getBytes(UTF_8), type));
  }

  private <T> T back(T value, Type type) throws ValueException {
    values.requireUsable(type);
    return values.decode(values.encode(value, type), type);
  }

  private <T> T back(T value) throws ValueException {
    return back(value, value.getClass());
  }

  enum Extra {
    WIFI,
    PARKING,
    BREAKFAST,
    SAUNA,
    LAUNDRY,
    MINIBAR,
    COT,
    PET
  }

  @SuppressWarnings("NonApiType")
  record Booking(Set<Extra> extras, HashSet<Extra> hashed, HashMap<Extra, Set<Extra>> byExtra) {}

  @Test
  void setsAndMapsIterateInStoredOrderWhateverTheyAreDeclaredAs() throws ValueException {
    String all = "['PET','COT','WIFI','SAUNA','PARKING','MINIBAR']";
    String json =
        "{'extras':%s,'hashed':%1$s,'byExtra':{'PET':%1$s,'WIFI':[],'COT':[],'SAUNA':[]}}"
            .formatted(all);

    assertThat(json(read(json, Booking.class), Booking.class)).isEqualTo(json);
    values = new Values(Codec.jackson(new ObjectMapper()), 1000).strict();
    assertThat(json(read(json, Booking.class), Booking.class)).isEqualTo(json);
  }

  static class Basket {
    private List<Integer> prices = new ArrayList<>();

    public List<Integer> getPrices() {
      return prices;
    }

    public void setPrices(List<Integer> prices) {
      this.prices = prices;
    }

    public List<Integer> getTaxablePrices() {
      return prices;
    }

    public List<Integer> getSorted() {
      return prices.stream().sorted().toList();
    }

    public Stream<Integer> getStream() {
      return prices.stream();
    }

    public int getFirst() {
      return prices.get(0);
    }

    public Basket getCopy() {
      return new Basket();
    }
  }

  @Test
  void computedGettersNeitherDoubleAListNorFail() throws ValueException {
    Basket basket = new Basket();
    assertThat(back(basket).prices).isEmpty();
    basket.prices.addAll(List.of(7, 5));

    assertThat(back(basket).prices).containsExactly(7, 5);
    assertThat(read("{'sorted':[5,7],'taxablePrices':[7,5],'prices':[7,5]}", Basket.class).prices)
        .containsExactly(7, 5);
  }

  record Review(List<String> errors, boolean valid, boolean isFinal) {
    public boolean isValid() {
      return errors.isEmpty();
    }
  }

  static class Label {
    private Set<String> tags = Set.of();
    private long cents;

    public String getTags() {
      return String.join(",", tags);
    }

    public double getCents() {
      return cents / 100.0;
    }
  }

  @Test
  void aGetterThatIsNamedAfterAFieldAndComputesSomethingElseDoesNotReplaceIt()
      throws ValueException {
    Label label = new Label();
    label.tags = Set.of("a");
    label.cents = 150;

    assertThat(json(new Review(List.of(), false, true), Review.class))
        .isEqualTo("{'errors':[],'valid':false,'isFinal':true}");
    assertThat(back(label)).usingRecursiveComparison().isEqualTo(label);
  }

  static class Shelf {
    private final List<String> content = new ArrayList<>();

    public List<String> getItems() {
      return content;
    }
  }

  @Test
  void aListWithOnlyAGetterIsFilledOnceFromOldJsonAndFromNew() throws ValueException {
    Shelf shelf = read("{'items':['a']}", Shelf.class);

    assertThat(shelf.content).containsExactly("a");
    assertThat(json(shelf, Shelf.class)).contains("'items':['a']");
    assertThat(back(shelf).content).containsExactly("a");
  }

  static class Account {
    private final Logger log = LoggerFactory.getLogger(Account.class);
    private final Object lock = new Object();
    private transient String password = "secret";
    private int changes;
    private int hash;
    private boolean isOpen;
    private long balance;

    public boolean isOpen() {
      return isOpen;
    }

    public void setOpen(boolean open) {
      isOpen = open;
      changes++;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Account account && account.balance == balance;
    }

    @Override
    public int hashCode() {
      hash = hash == 0 ? Long.hashCode(balance) : hash;
      return hash;
    }
  }

  @Test
  void fieldsWithoutGettersAreKeptButNotLocksLoggersCachesOrTransients() throws ValueException {
    Account account = new Account();
    account.setOpen(true);
    account.setOpen(true);
    account.balance = 900;
    account.hash = 5;

    assertThat(json(account, Account.class)).isEqualTo("{'open':true,'changes':2,'balance':900}");
    assertThat(back(account).changes).isEqualTo(2);
  }

  static final class Receipt {
    private final transient List<String> notes = new ArrayList<>();
    private final UUID id = UUID.randomUUID();
    private final String number;
    private final long cents;
    private final List<String> lines;
    private final Set<Extra> extras;

    Receipt(String number, long cents, List<String> lines, Set<Extra> extras) {
      this.number = requireNonNull(number, "a receipt needs a number");
      this.cents = cents + 1;
      this.lines = List.copyOf(lines);
      this.extras = Set.copyOf(extras);
    }

    public Optional<String> getNumber() {
      return Optional.of("***");
    }
  }

  @Test
  void anImmutableClassGoesThroughItsConstructorAndStillHasTheStoredValues() throws ValueException {
    String json =
        "{'id':'%s','number':'r','cents':5,'lines':['a'],'extras':['PET','COT','WIFI','SAUNA']}"
            .formatted(new UUID(1, 2));

    Receipt receipt = read(json, Receipt.class);

    assertThat(json(receipt, Receipt.class)).isEqualTo(json);
    assertThat(receipt.notes).isEmpty();
    assertThat(receipt.lines).isUnmodifiable();
    assertThatThrownBy(() -> read("{}", Receipt.class)).hasMessageContaining("needs a number");
  }

  static final class Email {
    private final String address;

    public Email(String address) {
      this.address = address;
    }

    public String getAddress() {
      return address;
    }
  }

  @Test
  void aClassWithOneParameterIsReadFromItsObjectAndFromABareValue() throws ValueException {
    assertThat(back(new Email("a@b")).address).isEqualTo("a@b");
    assertThat(read("'a@b'", Email.class).address).isEqualTo("a@b");
  }

  static class Animal {
    public String name = "Rex";
  }

  static class Dog extends Animal {
    public int tricks;
  }

  record Zoo(Animal star, Dog guard, Animal[] all, Map<String, List<Animal>> pens) {}

  @Test
  void aSubclassIsNamedOnlyWhereItsBaseIsDeclared() throws ValueException {
    String dog = "{'@subtype':'" + Dog.class.getName() + "','name':'Rex','tricks':0}";
    Zoo zoo =
        new Zoo(
            new Dog(),
            new Dog(),
            new Animal[] {new Animal(), new Dog()},
            Map.of("a", List.of(new Dog())));

    assertThat(json(zoo, Zoo.class))
        .isEqualTo(
            "{'star':%s,'guard':{'name':'Rex','tricks':0},'all':[{'name':'Rex'},%1$s],'pens':{'a':[%1$s]}}"
                .formatted(dog));
    assertThat(back(zoo.all(), Animal[].class)[1]).isInstanceOf(Dog.class);
    assertThat(json(new Dog(), Object.class)).doesNotContain("@subtype");
  }

  @Test
  void jsonCannotNameAClassThatIsNotASubtype() {
    assertThatThrownBy(() -> read("{'@subtype':'" + Account.class.getName() + "'}", Animal.class))
        .hasMessageContaining("must name a subtype of Animal");
  }

  sealed interface Outcome {}

  record Paid(long cents) implements Outcome {}

  sealed interface Unpaid extends Outcome {}

  static final class Pending implements Unpaid {}

  enum Declined implements Unpaid {
    STOLEN
  }

  @Test
  void aSealedTypeIsStoredWithSimpleNames() throws ValueException {
    assertThat(
            json(
                List.of(new Paid(5), new Pending(), Declined.STOLEN),
                new TypeRef<List<Outcome>>() {}.type()))
        .isEqualTo(
            "[{'@subtype':'Paid','cents':5},{'@subtype':'Pending'},{'@subtype':'Declined','@value':'STOLEN'}]");
    assertThat(read("{'cents':5,'@subtype':'Paid'}", Outcome.class)).isEqualTo(new Paid(5));
    assertThat(back(new Pending(), Unpaid.class)).isInstanceOf(Pending.class);
    assertThatThrownBy(() -> read("{'cents':5}", Outcome.class))
        .hasMessageContainingAll("@subtype", "Paid", "missing");
  }

  record Tree(Animal owner, List<Tree> children, Expression sum) {}

  sealed interface Expression {}

  record Sum(Expression left, Expression right) implements Expression {}

  record Literal(int value) implements Expression {}

  @Test
  void aTypeMayReferToItself() throws ValueException {
    Tree tree =
        new Tree(
            null,
            List.of(
                new Tree(null, List.of(), new Sum(new Literal(1), new Sum(new Literal(2), null)))),
            null);

    assertThat(back(tree)).isEqualTo(tree);
  }

  record Sku(String code) {}

  record Cell(int row, int column) {
    public static Cell valueOf(String text) {
      return new Cell(text.charAt(0) - '0', text.charAt(1) - '0');
    }

    @Override
    public String toString() {
      return "" + row + column;
    }
  }

  record Id(@JsonValue UUID value) {}

  record Stock(Map<Sku, Integer> bySku, Map<Cell, Integer> byCell, Map<Id, Integer> byId) {}

  @Test
  void aKeyIsAPlainStringWhereThatGivesItBack() throws ValueException {
    Map<Cell, Integer> cells = new LinkedHashMap<>();
    cells.put(new Cell(1, 2), 1);
    cells.put(new Cell(10, 2), 2);
    Stock stock = new Stock(Map.of(new Sku("a"), 1), cells, Map.of(new Id(new UUID(1, 2)), 1));

    assertThat(json(stock, Stock.class)).contains("{'a':1}", "{'12':1,'@json:{");
    assertThat(back(stock)).isEqualTo(stock);
    Map<Map.Entry<String, Extra>, Integer> byPair = Map.of(Map.entry("a", Extra.COT), 1);
    assertThat(back(byPair, new TypeRef<Map<Map.Entry<String, Extra>, Integer>>() {}.type()))
        .isEqualTo(byPair);
  }

  record Webhook(String sourceName, Payload body) {}

  @Test
  void aPayloadInAFieldKeepsItsDigitsAndTheEnginesMapper() throws ValueException {
    ObjectMapper mapper =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    values = new Values(Codec.jackson(mapper), 1000).strict();
    Webhook hook =
        new Webhook("shop", Payload.of("{\"source_name\": \"x\",\n \"n\":[1.10,-0,1e400]}"));

    assertThat(json(hook, Webhook.class))
        .isEqualTo("{'source_name':'shop','body':{'source_name':'x','n':[1.10,-0,1e400]}}");
    assertThat(back(hook).body().as(Webhook.class)).isEqualTo(new Webhook("x", null));
    assertThat(mapper.getRegisteredModuleIds()).isEmpty();
  }

  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes(@JsonSubTypes.Type(value = Card.class, name = "card"))
  interface Means {}

  record Card(String last4) implements Means {}

  interface Priced {}

  record Price(int cents) implements Priced {}

  static class Code {
    private final String text;

    @JsonCreator
    Code(String text) {
      this.text = text;
    }

    @JsonValue
    String text() {
      return text;
    }
  }

  @JsonDeserialize(builder = Built.Builder.class)
  static class Built {
    public final int size;

    private Built(Builder builder) {
      size = builder.size;
    }

    @JsonPOJOBuilder(withPrefix = "")
    static class Builder {
      private int size;

      Builder size(int size) {
        this.size = size;
        return this;
      }

      Built build() {
        return new Built(this);
      }
    }
  }

  static class Annotated {
    @JsonProperty("full_name")
    private String name;

    private String secret;
    public Means means;

    @JsonDeserialize(as = Price.class)
    public Priced price;

    public Code code;
    public Built built;
    public JsonNode node;

    @JsonUnwrapped(prefix = "pet_")
    public Dog pet;

    @JsonIgnore
    public String getSecret() {
      return secret;
    }
  }

  static class Open {
    private final Map<String, Object> rest = new LinkedHashMap<>();

    @JsonAnyGetter
    Map<String, Object> any() {
      return rest;
    }

    @JsonAnySetter
    void put(String name, Object value) {
      rest.put(name, value);
    }
  }

  @Test
  void jacksonsAnnotationsKeepTheirMeaning() throws ValueException {
    String json =
        "{'means':{'kind':'card','last4':'1'},'price':{'cents':2},'code':'c','built':{'size':3},'node':{'a':[1]},"
            + "'pet_name':'Bo','pet_tricks':4,'full_name':'Ada'}";
    Annotated value = read(json, Annotated.class);
    value.secret = "hidden";

    assertThat(json(value, Annotated.class)).isEqualTo(json);
    assertThat(json(read("{'a':1}", Open.class), Open.class)).isEqualTo("{'a':1}");
  }

  static final class Renamed {
    @JsonProperty("total_cents")
    private final long total;

    @JsonIgnore private final String cache = "fresh".trim();

    Renamed(long total) {
      this.total = total;
    }
  }

  @Test
  void anImmutableClassCanHaveAnnotationsOnItsFields() throws ValueException {
    assertThat(json(new Renamed(5), Renamed.class)).isEqualTo("{'total_cents':5}");
    assertThat(back(new Renamed(5))).usingRecursiveComparison().isEqualTo(new Renamed(5));
  }
}
