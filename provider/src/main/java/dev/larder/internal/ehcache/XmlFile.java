package dev.larder.internal.ehcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.settings.Text;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;

/** Reads XML into {@link Element}s. It fetches no schema or DTD, and expands no entity. */
final class XmlFile extends DefaultHandler2 {
  private static final int DEEPEST = 64;
  private static final Pattern DECLARATION =
      Pattern.compile("\\A[\\s\uFEFF]*(<\\?xml\\s[^>]*\\?>)?");
  private static final Pattern ENCODING =
      Pattern.compile("\\A\\s*<\\?xml\\s[^>]*encoding\\s*=\\s*[\"']([\\w.-]+)");

  private final String file;
  private final Deque<Element> open = new ArrayDeque<>();
  private @Nullable Locator locator;

  private XmlFile(String file) {
    this.file = file;
    open.push(new Element(file, 0, ""));
  }

  /** Returns the root. */
  static Element parse(String file, byte[] bytes) {
    XmlFile handler = new XmlFile(file);
    Charset declared = declaredCharset(bytes);
    String text = declared == null ? Text.decode(bytes) : new String(bytes, declared);
    // The declaration has done its work. Its line breaks stay, for the sake of line numbers.
    text = DECLARATION.matcher(text).replaceFirst(found -> found.group().replaceAll("[^\r\n]", ""));
    try {
      newParser(handler).parse(new InputSource(new StringReader(text)), handler);
    } catch (SAXParseException e) {
      throw new CacheException(
          "Cannot read the settings file %s, line %d: %s"
              .formatted(file, e.getLineNumber(), e.getMessage()));
    } catch (SAXException | IOException | ParserConfigurationException e) {
      throw new CacheException("Cannot read the settings file " + file + ": " + e, e);
    }
    Element root = handler.open.element().children.get(0);
    if (declared == null) {
      root.descendants()
          .flatMap(each -> each.attributes.values().stream())
          .forEach(value -> Text.warnIfGuessed(file, value, bytes));
    }
    return root;
  }

  /** Editors change a file's encoding and leave its declaration, so that counts only in doubt. */
  private static @Nullable Charset declaredCharset(byte[] bytes) {
    Matcher declared = ENCODING.matcher(Text.decode(bytes));
    if (!Text.isLegacy(bytes) || !declared.find()) {
      return null;
    }
    String name = declared.group(1);
    return name.matches("(?i)(utf|us-ascii|\\W).*") || !Charset.isSupported(name)
        ? null
        : Charset.forName(name);
  }

  private static SAXParser newParser(XmlFile handler)
      throws SAXException, ParserConfigurationException {
    SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
    factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
    factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
    factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
    factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
    SAXParser parser = factory.newSAXParser();
    parser.setProperty("http://xml.org/sax/properties/declaration-handler", handler);
    return parser;
  }

  @Override
  public void setDocumentLocator(Locator locator) {
    this.locator = locator;
  }

  @Override
  public void internalEntityDecl(String name, String value) throws SAXException {
    skippedEntity(name);
  }

  @Override
  public void externalEntityDecl(String name, String publicId, String systemId)
      throws SAXException {
    skippedEntity(name);
  }

  @Override
  public void skippedEntity(String name) throws SAXException {
    throw new SAXParseException(
        "the entity '" + name + "' is never expanded; write its text in its place", locator);
  }

  @Override
  public void startElement(String uri, String local, String name, Attributes attributes)
      throws SAXException {
    if (open.size() > DEEPEST) {
      throw new SAXParseException("the elements are nested too deeply", locator);
    }
    Element element =
        new Element(
            file, requireNonNull(locator).getLineNumber(), name.substring(name.indexOf(':') + 1));
    for (int index = 0; index < attributes.getLength(); index++) {
      String key = attributes.getQName(index);
      if (!key.matches("xmlns(:.*)?|.*:(schemaLocation|noNamespaceSchemaLocation)")) {
        element.attributes.put(key, attributes.getValue(index));
      }
    }
    open.element().add(element);
    open.push(element);
  }

  @Override
  public void endElement(String uri, String local, String name) {
    open.pop();
  }

  @Override
  public void characters(char[] characters, int start, int length) {
    open.element().text.append(characters, start, length);
  }
}
